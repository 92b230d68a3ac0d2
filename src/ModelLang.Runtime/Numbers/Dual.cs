using System.Runtime.CompilerServices;
using ModelLang.Runtime.Curves;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>
/// A value and its derivative along one direction. It nests for higher derivatives. What does not move has a
/// tangent of exactly 0, even beside an infinite slope, and at a kink the derivative is the one-sided one.
/// </summary>
internal readonly struct Dual<V>(V value, V tangent) : IArithmetic<Dual<V>>
    where V : unmanaged, IArithmetic<V>
{
    public readonly V Value = value;
    public readonly V Tangent = tangent;

    public static Dual<V> Constant(V value) => new(value, default);

    public static Dual<V> Of(double value) => new(V.Of(value), default);

    [MethodImpl(AggressiveInlining)]
    public static Dual<V> operator +(Dual<V> a, Dual<V> b) => new(a.Value + b.Value, a.Tangent + b.Tangent);

    [MethodImpl(AggressiveInlining)]
    public static Dual<V> operator -(Dual<V> a, Dual<V> b) => new(a.Value - b.Value, a.Tangent - b.Tangent);

    [MethodImpl(AggressiveInlining)]
    public static Dual<V> operator *(Dual<V> a, Dual<V> b) =>
        new(a.Value * b.Value, V.Scale(a.Tangent, b.Value) + V.Scale(b.Tangent, a.Value));

    public static Dual<V> operator /(Dual<V> a, Dual<V> b)
    {
        V quotient = a.Value / b.Value;
        return new(quotient, V.Scale(a.Tangent - V.Scale(b.Tangent, quotient), V.Of(1) / b.Value));
    }

    public static Dual<V> operator -(Dual<V> a) => new(-a.Value, -a.Tangent);

    public static Dual<V> Scale(Dual<V> a, Dual<V> factor) =>
        new(V.Scale(a.Value, factor.Value), V.Scale(a.Tangent, factor.Value) + Both(a.Value, factor.Tangent));

    public static Dual<V> MultiplyAdd(Dual<V> a, Dual<V> b, Dual<V> c) => new(
        V.MultiplyAdd(a.Value, b.Value, c.Value),
        V.Scale(a.Tangent, b.Value) + V.Scale(b.Tangent, a.Value) + c.Tangent);

    public static Dual<V> Square(Dual<V> a) => a.Chain(V.Square(a.Value), a.Value + a.Value);

    public static Dual<V> Power(Dual<V> a, Dual<V> b)
    {
        // Scaling by b makes x^0 flat at 0, and scaling by the power makes 0^x flat.
        V power = V.Power(a.Value, b.Value);
        V byBase = V.Scale(b.Value, V.Power(a.Value, b.Value - V.Of(1)));
        return new(power, V.Scale(a.Tangent, byBase) + V.Scale(b.Tangent, V.Scale(power, V.Log(a.Value))));
    }

    public static Dual<V> Exp(Dual<V> a)
    {
        V exponential = V.Exp(a.Value);
        return a.Chain(exponential, exponential);
    }

    public static Dual<V> Log(Dual<V> a) => a.Chain(V.Log(a.Value), V.Of(1) / a.Value);

    public static Dual<V> Log10(Dual<V> a) => a.Chain(V.Log10(a.Value), V.Of(0.4342944819032518) / a.Value);

    public static Dual<V> Expm1(Dual<V> a) => a.Chain(V.Expm1(a.Value), V.Exp(a.Value));

    public static Dual<V> Log1p(Dual<V> a) => a.Chain(V.Log1p(a.Value), V.Of(1) / (V.Of(1) + a.Value));

    public static Dual<V> Sqrt(Dual<V> a)
    {
        V root = V.Sqrt(a.Value);
        return a.Chain(root, V.Of(0.5) / root);
    }

    public static Dual<V> Sin(Dual<V> a) => a.Chain(V.Sin(a.Value), V.Cos(a.Value));

    public static Dual<V> Cos(Dual<V> a) => a.Chain(V.Cos(a.Value), -V.Sin(a.Value));

    public static Dual<V> Tan(Dual<V> a) => a.Chain(V.Tan(a.Value), V.Of(1) / V.Square(V.Cos(a.Value)));

    public static Dual<V> Asin(Dual<V> a) => a.Chain(V.Asin(a.Value), AsinSlope(a.Value));

    public static Dual<V> Acos(Dual<V> a) => a.Chain(V.Acos(a.Value), -AsinSlope(a.Value));

    public static Dual<V> Atan(Dual<V> a) => a.Chain(V.Atan(a.Value), V.Of(1) / (V.Of(1) + V.Square(a.Value)));

    public static Dual<V> Atan2(Dual<V> y, Dual<V> x)
    {
        // The sides are scaled first, since their squares may overflow or vanish.
        V size = V.Abs(x.Value) + V.Abs(y.Value), across = x.Value / size, up = y.Value / size;
        V divisor = (V.Square(across) + V.Square(up)) * size;
        return new(V.Atan2(y.Value, x.Value), V.Scale(y.Tangent, across / divisor) - V.Scale(x.Tangent, up / divisor));
    }

    public static Dual<V> Sinh(Dual<V> a) => a.Chain(V.Sinh(a.Value), V.Cosh(a.Value));

    public static Dual<V> Cosh(Dual<V> a) => a.Chain(V.Cosh(a.Value), V.Sinh(a.Value));

    public static Dual<V> Tanh(Dual<V> a) => a.Chain(V.Tanh(a.Value), V.Square(V.Of(1) / V.Cosh(a.Value)));

    public static Dual<V> Saturate(Dual<V> x, Dual<V> c)
    {
        // Where x has overflowed its tangent has too, and the slope of 0 must win.
        V value = V.Saturate(x.Value, c.Value), free = V.Of(1) / (V.Of(1) + (c.Value * x.Value));
        return new(value, Both(x.Tangent, V.Square(free)) - V.Scale(c.Tangent, V.Square(value)));
    }

    public static Dual<V> Abs(Dual<V> a) => new(V.Abs(a.Value), V.If(Precedes(a, default), -a.Tangent, a.Tangent));

    public static Dual<V> Sign(Dual<V> a) => Constant(V.Sign(a.Value));

    public static Dual<V> Floor(Dual<V> a) => Constant(V.Floor(a.Value));

    public static Dual<V> Ceil(Dual<V> a) => Constant(V.Ceil(a.Value));

    public static Dual<V> Min(Dual<V> a, Dual<V> b) => Choose(Precedes(a, b), a, b);

    public static Dual<V> Max(Dual<V> a, Dual<V> b) => Choose(Precedes(b, a), a, b);

    public static Dual<V> Mod(Dual<V> a, Dual<V> b) =>
        new(V.Mod(a.Value, b.Value), a.Tangent - V.Scale(b.Tangent, V.Floor(a.Value / b.Value)));

    public static Dual<V> Less(Dual<V> a, Dual<V> b) => Constant(V.Less(a.Value, b.Value));

    public static Dual<V> LessOrEqual(Dual<V> a, Dual<V> b) => Constant(V.LessOrEqual(a.Value, b.Value));

    public static Dual<V> Equal(Dual<V> a, Dual<V> b) => Constant(V.Equal(a.Value, b.Value));

    public static Dual<V> IsNumber(Dual<V> a) => Constant(V.IsNumber(a.Value));

    public static Dual<V> If(Dual<V> condition, Dual<V> then, Dual<V> otherwise) => new(
        V.If(condition.Value, then.Value, otherwise.Value), V.If(condition.Value, then.Tangent, otherwise.Tangent));

    public static Dual<V> Apply(Curve curve, Dual<V> a) =>
        a.Chain(V.Apply(curve, a.Value), V.Apply(curve.Derivative, a.Value));

    public static bool IsZero(Dual<V> a) => V.IsZero(a.Value);

    public static double Outside(Dual<V> a, double low, double high) => V.Outside(a.Value, low, high);

    private static V AsinSlope(V x) => V.Of(1) / V.Sqrt((V.Of(1) - x) * (V.Of(1) + x));

    /// <summary>A product that is 0 if either factor is.</summary>
    private static V Both(V a, V b)
    {
        V product = V.Scale(a, b);
        return V.If(V.IsNumber(product), product, V.Scale(b, a));
    }

    /// <summary>Whether a is below b just along the direction.</summary>
    private static V Precedes(Dual<V> a, Dual<V> b) =>
        V.If(V.Equal(a.Value, b.Value), V.Less(a.Tangent, b.Tangent), V.Less(a.Value, b.Value));

    // The choice takes a whole operand so that nested derivatives agree. NaN in b falls through; NaN in a is kept.
    private static Dual<V> Choose(V first, Dual<V> a, Dual<V> b) =>
        If(Constant(V.If(V.IsNumber(a.Value), first, V.Of(1))), a, b);

    [MethodImpl(AggressiveInlining)]
    private Dual<V> Chain(V result, V slope) => new(result, V.Scale(Tangent, slope));
}
