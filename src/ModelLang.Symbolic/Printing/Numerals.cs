using System.Globalization;

namespace ModelLang.Symbolic.Printing;

/// <summary>Writes numbers as a modeller would have typed them.</summary>
internal static class Numerals
{
    private const string ShortFormat = "G12";
    private const double LargestFractionSize = 1e9;

    /// <summary>Text that evaluates to exactly this number: <c>0.25</c>, <c>1e-7</c>, <c>1/3</c>.</summary>
    public static string Text(double value)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "0/0" : value > 0 ? "1/0" : "-1/0";
        }

        if (Fraction(value) is var (top, bottom))
        {
            return string.Create(CultureInfo.InvariantCulture, $"{top}/{bottom}");
        }

        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        return parts is [var digits, var power]
            ? $"{digits}e{(power[0] == '-' ? "-" : "")}{power[1..].TrimStart('0')}"
            : parts[0];
    }

    /// <summary>Whether a dozen significant digits give the number exactly.</summary>
    public static bool IsShort(double value) =>
        (double.IsInteger(value) && Math.Abs(value) < 1e15) || Shorten(value) == value;

    /// <summary>The nearest number of a dozen significant digits.</summary>
    public static double Shorten(double value) =>
        double.Parse(value.ToString(ShortFormat, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The small fraction whose quotient is this number, when it is not a short decimal.</summary>
    public static (long Top, long Bottom)? Fraction(double value)
    {
        if (!double.IsFinite(value) || IsShort(value))
        {
            return null;
        }

        // The convergents of the continued fraction.
        double size = Math.Abs(value), rest = size;
        (double top, double bottom, double lastTop, double lastBottom) = (1, 0, 0, 1);
        while (true)
        {
            double whole = Math.Floor(rest);
            (top, lastTop) = ((whole * top) + lastTop, top);
            (bottom, lastBottom) = ((whole * bottom) + lastBottom, bottom);
            if (!(top * bottom <= LargestFractionSize))
            {
                return null;
            }

            if (top / bottom == size)
            {
                return (Math.Sign(value) * (long)top, (long)bottom);
            }

            rest = 1 / (rest - whole);
        }
    }
}
