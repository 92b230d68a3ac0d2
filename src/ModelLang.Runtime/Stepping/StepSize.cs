using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>Chooses the length of steps.</summary>
internal static unsafe class StepSize
{
    /// <summary>Times that differ by less than this part of their size count as one: 0.3 and 0.1 + 0.2.</summary>
    public const double Rounding = 9e-16;

    /// <summary>The shortest step from a time, which still has a few distinct times within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Least<V>(V time)
        where V : unmanaged, ILanes<V> => V.MultiplyAdd(V.Abs(time), V.Of(4 * Rounding), V.Of(Limits.ShortestStep));

    /// <summary>By how much to change a step that had this ratio of error to tolerance; NaN shrinks it most.</summary>
    /// <param name="ratio">The ratio.</param>
    /// <param name="exponent">The method's <see cref="Stepper{V}.Exponent"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Factor<V>(V ratio, double exponent)
        where V : unmanaged, ILanes<V> => V.Smaller(
            V.Larger(V.Of(Limits.Safety) * Lanes.RoughPower(ratio, exponent), V.Of(Limits.MostShrinking)),
            V.Of(Limits.MostGrowth));

    /// <summary>
    /// One power of this is a proportional-integral controller, which keeps a step that stability limits from swinging
    /// into rejections (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WithTrend<V>(V ratio, V last)
        where V : unmanaged, ILanes<V> => V.Square(ratio) * (ratio * (V.Of(1) / V.Larger(last, V.Of(1e-4))));

    /// <summary>
    /// A cautious first step: a small part of the span, and of the time in which any state would change by its own
    /// size. It needs the rates and the floors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V First<V>(Workspace<V> work, in V span)
        where V : unmanaged, ILanes<V>
    {
        V fastest = V.Of(20) / V.Select(V.And(V.Below(default, span), Lanes.IsFinite(span)), span, V.Of(1));
        V scale = V.Of(1 / work.RelativeTolerance);
        for (int i = 0; i < work.Count; i++)
        {
            V size = V.Abs(work.State[i]);
            V speed = V.Abs(work.Rate[i]) / V.MultiplyAdd(work.Floor[i], scale, size);
            fastest = V.Larger(V.And(V.Below(default, size), speed), fastest);
        }

        return V.Larger(V.Of(0.05) / fastest, work.LeastStep * V.Of(30));
    }
}
