using System.Runtime.CompilerServices;
using ModelLang.Runtime.Curves;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>The part of the arithmetic that is written once for every type of more than one lane.</summary>
internal unsafe interface IWide<V> : ILanes<V>
    where V : unmanaged, IWide<V>
{
    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Exp(V a) => Elementary<V>.Exp(a);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Log(V a) => Elementary<V>.Log(a);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Power(V a, V b) => Elementary<V>.Power(a, b);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Sin(V a) => Elementary<V>.Sin(a);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Cos(V a) => Elementary<V>.Cos(a);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Expm1(V a) => Elementary<V>.Expm1(a);

    static V IArithmetic<V>.Log10(V a) => Elementary<V>.Each(a, &Math.Log10);

    static V IArithmetic<V>.Tan(V a) => Elementary<V>.Each(a, &Math.Tan);

    static V IArithmetic<V>.Asin(V a) => Elementary<V>.Each(a, &Math.Asin);

    static V IArithmetic<V>.Acos(V a) => Elementary<V>.Each(a, &Math.Acos);

    static V IArithmetic<V>.Atan(V a) => Elementary<V>.Each(a, &Math.Atan);

    static V IArithmetic<V>.Atan2(V y, V x)
    {
        for (int lane = 0; lane < V.Count; lane++)
        {
            Lanes.Set(ref y, lane, Scalar.Atan2(new(Lanes.Get(y, lane)), new(Lanes.Get(x, lane))).Value);
        }

        return y;
    }

    static V IArithmetic<V>.Sinh(V a) => Elementary<V>.Each(a, &Math.Sinh);

    static V IArithmetic<V>.Cosh(V a) => Elementary<V>.Each(a, &Math.Cosh);

    static V IArithmetic<V>.Tanh(V a) => Elementary<V>.Each(a, &Math.Tanh);

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Sign(V a) =>
        V.Select(V.Below(default, a), V.Of(1), V.Select(V.Below(a, default), V.Of(-1), V.Abs(a)));

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Mod(V a, V b) => a - (b * V.Floor(a / b));

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Less(V a, V b) => V.And(V.Below(a, b), V.Of(1));

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.LessOrEqual(V a, V b) => V.And(V.AtMost(a, b), V.Of(1));

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.Equal(V a, V b) => V.And(V.Same(a, b), V.Of(1));

    [MethodImpl(AggressiveInlining)]
    static V IArithmetic<V>.If(V condition, V then, V otherwise) =>
        V.Select(V.Same(condition, default), otherwise, then);

    static V IArithmetic<V>.Apply(Curve curve, V a)
    {
        foreach (ref double lane in Lanes.AsSpan(ref a))
        {
            lane = curve.Value(lane);
        }

        return a;
    }

    static double IArithmetic<V>.Outside(V a, double low, double high)
    {
        uint outside = V.Bits(V.Or(V.Below(a, V.Of(low)), V.Below(V.Of(high), a)));
        return outside == 0 ? double.NaN : Lanes.Get(a, (int)uint.TrailingZeroCount(outside));
    }
}
