namespace ModelLang.Analysis.Nonnegative;

/// <summary>
/// A number that is not negative, with the digits of a double and an exponent that does not run out. A stage that
/// shrinks tenfold a day for a year is then still told from one that is absent.
/// </summary>
internal readonly struct Magnitude
{
    private const int BeyondDoubles = 1100;

    // Zero, or in [1, 2).
    private readonly double mantissa;
    private readonly long exponent;

    private Magnitude(double value, long scale)
    {
        int shift = value == 0 ? 0 : Math.ILogB(value);
        (mantissa, exponent) = (Math.ScaleB(value, -shift), value == 0 ? 0 : scale + shift);
    }

    public bool IsZero => mantissa == 0;

    /// <summary>The nearest double, which may be zero or infinite.</summary>
    public double Value => Math.ScaleB(mantissa, (int)Math.Clamp(exponent, -BeyondDoubles, BeyondDoubles));

    public double Log => Math.Abs(exponent) < 1000 ? Math.Log(Value) : Math.Log(mantissa) + (exponent * Math.Log(2));

    public static implicit operator Magnitude(double value) => new(value, 0);

    public static Magnitude operator *(Magnitude a, Magnitude b) =>
        new(a.mantissa * b.mantissa, a.exponent + b.exponent);

    public static Magnitude operator /(Magnitude a, Magnitude b) =>
        new(a.mantissa / b.mantissa, a.exponent - b.exponent);

    public static Magnitude operator +(Magnitude a, Magnitude b)
    {
        (a, b) = a < b ? (b, a) : (a, b);
        int gap = (int)Math.Clamp(b.exponent - a.exponent, -BeyondDoubles, 0);
        return b.IsZero ? a : new(a.mantissa + Math.ScaleB(b.mantissa, gap), a.exponent);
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
}
