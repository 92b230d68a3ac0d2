namespace ModelLang.Runtime.Hosting;

/// <summary>Points of a regular grid as a person would write them: 3 × 0.1 is 0.3.</summary>
internal static class DecimalGrid
{
    // Up to 10^22 these are exact, so one division gives the double nearest to a decimal number.
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 23).Select(power => Math.Pow(10, power))];

    /// <summary>The sum, moved by no more than its rounding error if that makes it a short decimal.</summary>
    public static double Point(double origin, double offset)
    {
        double sum = origin + offset, scale = Math.Max(Math.Abs(origin), Math.Abs(offset));
        double decimals = 12 - Math.Floor(Math.Log10(scale));
        if (offset == 0 || !(decimals >= 0 && decimals < PowersOfTen.Length))
        {
            return sum;
        }

        double power = PowersOfTen[(int)decimals], rounded = (Math.Round(sum * power) / power) + 0.0;
        return Math.Abs(rounded - sum) <= 5e-16 * scale ? rounded : sum;
    }
}
