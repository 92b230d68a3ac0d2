using ModelLang.Runtime.Curves;

namespace ModelLang.Runtime.Numbers;

/// <summary>
/// The arithmetic that a compiled model is written in. The JIT specialises one model text for a single number,
/// for SIMD lanes, for derivatives and for intervals. A truth value is 1 or 0, and nonzero counts as true.
/// </summary>
/// <typeparam name="V">The implementing type.</typeparam>
public interface IArithmetic<V>
    where V : unmanaged, IArithmetic<V>
{
    /// <summary>A constant.</summary>
    static abstract V Of(double value);

    /// <summary>The sum.</summary>
    static abstract V operator +(V a, V b);

    /// <summary>The difference.</summary>
    static abstract V operator -(V a, V b);

    /// <summary>The product.</summary>
    static abstract V operator *(V a, V b);

    /// <summary>The quotient.</summary>
    static abstract V operator /(V a, V b);

    /// <summary>The negative.</summary>
    static abstract V operator -(V a);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract V MultiplyAdd(V a, V b, V c);

    /// <summary>a·a, which an interval knows to be at least 0.</summary>
    static abstract V Square(V a);

    /// <summary>a to the power b.</summary>
    static abstract V Power(V a, V b);

    /// <summary>The exponential.</summary>
    static abstract V Exp(V a);

    /// <summary>The natural logarithm.</summary>
    static abstract V Log(V a);

    /// <summary>The logarithm to base 10.</summary>
    static abstract V Log10(V a);

    /// <summary>exp(a) − 1, accurate for a tiny a too.</summary>
    static virtual V Expm1(V a) => V.If(
        V.Less(V.Abs(a), V.Of(0.5)), V.Sinh(a) + (V.Of(2) * V.Square(V.Sinh(a * V.Of(0.5)))), V.Exp(a) - V.Of(1));

    /// <summary>log(1 + a), accurate for a tiny a too.</summary>
    static virtual V Log1p(V a)
    {
        // The second term puts back what the sum has rounded away.
        V sum = V.Of(1) + a;
        return V.Log(sum) + V.If(V.Less(V.Abs(a), V.Of(1)), (a - (sum - V.Of(1))) / sum, V.Of(0));
    }

    /// <summary>The square root.</summary>
    static abstract V Sqrt(V a);

    /// <summary>The sine.</summary>
    static abstract V Sin(V a);

    /// <summary>The cosine.</summary>
    static abstract V Cos(V a);

    /// <summary>The tangent.</summary>
    static abstract V Tan(V a);

    /// <summary>The inverse sine.</summary>
    static abstract V Asin(V a);

    /// <summary>The inverse cosine.</summary>
    static abstract V Acos(V a);

    /// <summary>The inverse tangent.</summary>
    static abstract V Atan(V a);

    /// <summary>The angle of the point (x, y), above −π and up to π. It is 0 at the origin.</summary>
    static virtual V Atan2(V y, V x)
    {
        V zero = V.Of(0), turn = V.If(V.Less(x, zero), V.If(V.Less(y, zero), V.Of(-Math.PI), V.Of(Math.PI)), zero);
        V steep = (V.Sign(y) * V.Of(Math.PI / 2)) - V.Atan(x / y);
        return V.If(V.Less(V.Abs(x), V.Abs(y)), steep, V.If(x, V.Atan(y / x) + turn, y));
    }

    /// <summary>The hyperbolic sine.</summary>
    static abstract V Sinh(V a);

    /// <summary>The hyperbolic cosine.</summary>
    static abstract V Cosh(V a);

    /// <summary>The hyperbolic tangent.</summary>
    static abstract V Tanh(V a);

    /// <summary>x/(1 + c·x), also where x or c·x overflows.</summary>
    static virtual V Saturate(V x, V c)
    {
        V one = V.Of(1), product = c * x, isLarge = V.Less(one, product);
        return V.If(isLarge, one, x) / V.If(isLarge, (one / x) + c, one + product);
    }

    /// <summary>The absolute value.</summary>
    static abstract V Abs(V a);

    /// <summary>−1, 0 or 1; NaN for NaN.</summary>
    static abstract V Sign(V a);

    /// <summary>Rounds down.</summary>
    static abstract V Floor(V a);

    /// <summary>Rounds up.</summary>
    static abstract V Ceil(V a);

    /// <summary>The smaller; NaN if either is.</summary>
    static abstract V Min(V a, V b);

    /// <summary>The larger; NaN if either is.</summary>
    static abstract V Max(V a, V b);

    /// <summary>a − b·floor(a/b).</summary>
    static abstract V Mod(V a, V b);

    /// <summary>Whether a is below b.</summary>
    static abstract V Less(V a, V b);

    /// <summary>Whether a is at most b.</summary>
    static abstract V LessOrEqual(V a, V b);

    /// <summary>Whether a equals b.</summary>
    static abstract V Equal(V a, V b);

    /// <summary>Whether a is not NaN. An interval cannot tell that from comparing a with itself.</summary>
    static virtual V IsNumber(V a) => V.Equal(a, a);

    /// <summary>One of two values; the other may be NaN.</summary>
    static abstract V If(V condition, V then, V otherwise);

    /// <summary>A tabulated function.</summary>
    static abstract V Apply(Curve curve, V a);

    /// <summary>A number held in <paramref name="a"/> that is outside a range, for a message; otherwise NaN.</summary>
    internal static virtual double Outside(V a, double low, double high) => double.NaN;

    /// <summary>Whether <paramref name="a"/> is known to hold nothing but 0.</summary>
    internal static virtual bool IsZero(V a) => false;

    /// <summary>a·factor, but 0 where a is 0 even if the factor is infinite or NaN.</summary>
    internal static virtual V Scale(V a, V factor) => V.If(a, a * factor, a);
}
