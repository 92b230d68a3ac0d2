namespace ModelLang.Runtime.Numbers;

/// <summary>
/// Operations rounded towards −∞. Each finds its own rounding error exactly, so an exact result stays as it is.
/// Negating the operands and the result rounds towards +∞.
/// </summary>
internal static class RoundedDown
{
    // Below this a rounding error may itself underflow.
    private const double Tiny = 1e-290;

    public static double Sum(double a, double b)
    {
        double sum = a + b, part = sum - a;
        return double.IsNaN(sum) ? double.NegativeInfinity : Settle(sum, (a - (sum - part)) + (b - part));
    }

    /// <summary>0·∞ is 0, since an infinite bound is never reached.</summary>
    public static double Product(double a, double b)
    {
        double product = a * b;
        return a == 0 || b == 0 ? 0
            : Math.Abs(product) < Tiny ? Underflow(product)
            : Settle(product, Math.FusedMultiplyAdd(a, b, -product));
    }

    public static double Quotient(double a, double b)
    {
        double quotient = a / b;
        return a == 0 || double.IsInfinity(b) ? 0
            : Math.Abs(quotient) < Tiny || Math.Abs(a) < Tiny ? Underflow(quotient)
            : Settle(quotient, Math.FusedMultiplyAdd(-quotient, b, a) * Math.CopySign(1, b));
    }

    // The error is NaN after an overflow, and +∞ then becomes the largest number.
    private static double Settle(double nearest, double error) => error >= 0 ? nearest : Math.BitDecrement(nearest);

    private static double Underflow(double nearest) =>
        nearest == 0 && double.IsPositive(nearest) ? 0 : Math.BitDecrement(nearest);
}
