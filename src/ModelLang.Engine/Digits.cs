using System.Globalization;
using System.Numerics;

namespace ModelLang.Engine;

/// <summary>Numbers in sentences and tables for a person. CSV and JSON keep every digit instead.</summary>
internal static class Digits
{
    /// <summary>At most so many significant digits: 2.5, 1200000, 1.5e-7.</summary>
    public static string Show(this double value, int digits = 8)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "undefined" : value > 0 ? "infinite" : "-infinite";
        }

        string[] parts = (value + 0.0).ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        double rounded = double.Parse(string.Join('e', parts), CultureInfo.InvariantCulture);
        return exponent is >= -4 and < 12
            ? rounded.ToString("0.####################", CultureInfo.InvariantCulture)
            : FormattableString.Invariant($"{(digits > 1 ? parts[0].TrimEnd('0').TrimEnd('.') : parts[0])}e{exponent}");
    }

    public static string Show(this Complex value, int digits = 8) => value.Imaginary == 0
        ? value.Real.Show(digits)
        : $"{value.Real.Show(digits)} {(value.Imaginary < 0 ? '-' : '+')} {Math.Abs(value.Imaginary).Show(digits)}i";
}
