using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation.Conservation;

/// <summary>The numbers that elimination works with.</summary>
internal interface IWeight<T>
    where T : struct, IWeight<T>
{
    bool IsZero { get; }

    bool IsNegative { get; }

    /// <summary>Larger for a better pivot.</summary>
    double Merit { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);
}

/// <summary>A weight as a formula in the parameters.</summary>
internal readonly record struct ExactWeight(Fraction Value) : IWeight<ExactWeight>
{
    public bool IsZero => Value.IsZero;

    public bool IsNegative => Value.EvidentSign < 0;

    public double Merit => 1.0 / (1 + Value.Length);

    public static ExactWeight operator +(ExactWeight a, ExactWeight b) => new(a.Value + b.Value);

    public static ExactWeight operator -(ExactWeight a) => new(-a.Value);

    public static ExactWeight operator *(ExactWeight a, ExactWeight b) => new(a.Value * b.Value);

    public static ExactWeight operator /(ExactWeight a, ExactWeight b) => new(a.Value / b.Value);
}

/// <summary>
/// A weight with a running bound on its relative rounding error. A sum is zero only within that bound, so a slow
/// leak beside a fast exchange is not mistaken for conservation.
/// </summary>
internal readonly record struct RoundedWeight(double Value, double Error = 4 * RoundedWeight.Epsilon)
    : IWeight<RoundedWeight>
{
    private const double Epsilon = 1.2e-16, LargestDoubt = 1e-10;

    public bool IsZero => Value == 0;

    public bool IsNegative => Value < 0;

    public double Merit => Math.Abs(Value);

    /// <summary>The value, as a whole number or a short decimal where it may be one.</summary>
    public double Clean =>
        Math.Abs(Value - Math.Round(Value)) <= Math.Min(Error, LargestDoubt) * Merit ? Math.Round(Value)
        : Ratio.Of(Value)?.Decimal ?? Value;

    public static RoundedWeight operator +(RoundedWeight a, RoundedWeight b)
    {
        double sum = a.Value + b.Value, doubt = (a.Merit * a.Error) + (b.Merit * b.Error);
        return Math.Abs(sum) <= Math.Min(doubt, LargestDoubt * a.Merit) && double.IsFinite(sum)
            ? new(0, 0)
            : new(sum, (doubt / Math.Abs(sum)) + Epsilon);
    }

    public static RoundedWeight operator -(RoundedWeight a) => a with { Value = -a.Value };

    public static RoundedWeight operator *(RoundedWeight a, RoundedWeight b) =>
        new(a.Value * b.Value, a.Error + b.Error + Epsilon);

    public static RoundedWeight operator /(RoundedWeight a, RoundedWeight b) =>
        new(a.Value / b.Value, a.Error + b.Error + Epsilon);
}
