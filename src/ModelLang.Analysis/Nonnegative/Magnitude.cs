using System.Runtime.CompilerServices;

namespace ModelLang.Analysis.Nonnegative;

/// <summary>
/// A number that is not negative, with the digits of a double and an exponent that does not run out. A stage that
/// shrinks tenfold a day for a year is then still told from one that is absent.
/// </summary>
internal readonly struct Magnitude
{
    private const int BeyondDoubles = 1100, Bias = 1023, FractionBits = 52;

    // Zero, or in [1, 2).
    private readonly double mantissa;
    private readonly long exponent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Magnitude(double value, long scale)
    {
        if (value > 0)
        {
            // The bits are taken apart here because Math.ILogB and Math.ScaleB cost more than the arithmetic.
            (value, scale) = double.IsSubnormal(value) ? (value * TwoTo(64), scale - 64) : (value, scale);
            long bits = BitConverter.DoubleToInt64Bits(value), shift = (bits >> FractionBits) - Bias;
            (mantissa, exponent) = (BitConverter.Int64BitsToDouble(bits - (shift << FractionBits)), scale + shift);
        }
    }

    public bool IsZero => mantissa == 0;

    /// <summary>The nearest double, which may be zero or infinite.</summary>
    public double Value => Math.Abs(exponent) < Bias
        ? mantissa * TwoTo(exponent)
        : Math.ScaleB(mantissa, (int)Math.Clamp(exponent, -BeyondDoubles, BeyondDoubles));

    public double Log => Math.Abs(exponent) < 1000 ? Math.Log(Value) : Math.Log(mantissa) + (exponent * Math.Log(2));

    public static implicit operator Magnitude(double value) => double.IsFinite(value)
        ? new(value, 0)
        : throw new ArithmeticException("the rates span too many orders of magnitude to compute with");

    public static Magnitude operator *(Magnitude a, Magnitude b) =>
        new(a.mantissa * b.mantissa, a.exponent + b.exponent);

    public static Magnitude operator /(Magnitude a, Magnitude b) =>
        new(a.mantissa / b.mantissa, a.exponent - b.exponent);

    public static Magnitude operator +(Magnitude a, Magnitude b)
    {
        (a, b) = a < b ? (b, a) : (a, b);
        long gap = b.exponent - a.exponent;
        return b.IsZero || gap < -64 ? a : new(a.mantissa + (b.mantissa * TwoTo(gap)), a.exponent);
    }

    public static bool operator <(Magnitude a, Magnitude b) =>
        a.IsZero || b.IsZero || a.exponent == b.exponent ? a.mantissa < b.mantissa : a.exponent < b.exponent;

    public static bool operator >(Magnitude a, Magnitude b) => b < a;

    public static Magnitude Sum(IEnumerable<Magnitude> terms) => terms.Aggregate(default(Magnitude), (a, b) => a + b);

    public static Magnitude Largest(IEnumerable<Magnitude> values) => values.Aggregate((a, b) => a < b ? b : a);

    /// <summary>Each value as a share of their sum.</summary>
    public static double[] Shares(Magnitude[] values)
    {
        Magnitude total = Sum(values);
        return [.. values.Select(value => (value / total).Value)];
    }

    public Magnitude Root(int degree)
    {
        (long whole, long rest) = Math.DivRem(exponent, degree);
        return new(Math.Pow(mantissa, 1.0 / degree) * double.Exp2((double)rest / degree), whole);
    }

    private static double TwoTo(long power) => BitConverter.Int64BitsToDouble((power + Bias) << FractionBits);
}
