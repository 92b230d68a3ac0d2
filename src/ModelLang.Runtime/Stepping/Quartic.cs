using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// One value over one step, as (1 − θ)·From + θ·(To + (1 − θ)·(A + θ·(B + θ·C))) for θ from 0 to 1.
/// This form is exact at both ends, however much they differ in size.
/// </summary>
internal struct Quartic<V>(V from, V to, V a, V b, V c)
    where V : unmanaged, ILanes<V>
{
    public V From = from, To = to, A = a, B = b, C = c;

    /// <summary>The integral over θ from 0 to 1.</summary>
    public readonly V Mean =>
        ((From + To) * V.Of(0.5)) + (A * V.Of(1 / 6.0)) + (B * V.Of(1 / 12.0)) + (C * V.Of(1 / 20.0));

    public static Quartic<V> Line(V from, V to) => new(from, to, default, default, default);

    /// <summary>The quartic through values at θ = 0, ¼, ½, ¾ and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Quartic<V> Through(in V from, in V early, in V middle, in V late, in V to)
    {
        V quarter = (to - from) * V.Of(0.25);
        V first = (early - from - quarter) * V.Of(16 / 3.0), last = (late - to + quarter) * V.Of(16 / 3.0);
        V second = (middle - from - quarter - quarter) * V.Of(4);
        V c = (first + last - second - second) * V.Of(8), b = ((last - first) * V.Of(2)) - c;
        return new(from, to, second - (b * V.Of(0.5)) - (c * V.Of(0.25)), b, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly V At(V theta)
    {
        V rest = V.Of(1) - theta, change = To - From;
        V bulge = V.MultiplyAdd(theta, V.MultiplyAdd(theta, C, B), A);
        V nearer = V.Select(V.Below(theta, rest), V.MultiplyAdd(theta, change, From), V.MultiplyAdd(-rest, change, To));
        return V.MultiplyAdd(theta * rest, bulge, nearer);
    }

    /// <summary>The derivative with respect to θ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly V Slope(V theta)
    {
        V rest = V.Of(1) - theta;
        V bulge = V.MultiplyAdd(theta, V.MultiplyAdd(theta, C, B), A);
        return To - From + ((rest - theta) * bulge) + (theta * rest * V.MultiplyAdd(theta + theta, C, B));
    }

    /// <summary>The lanes that may have a turning point: the slope's Bernstein coefficients differ in sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly V MayTurn()
    {
        V change = To - From, third = V.Of(1 / 3.0);
        V first = change + A, second = V.MultiplyAdd(A + B + B, third, change);
        V last = change - A - B - C, before = V.MultiplyAdd(B - A, third, change + C);
        V lowest = V.Smaller(V.Smaller(first, second), V.Smaller(before, last));
        V highest = V.Larger(V.Larger(first, second), V.Larger(before, last));
        return V.And(V.Below(lowest, default), V.Below(default, highest));
    }

    public readonly Quartic<Scalar> InLane(int lane) => new(
        new(Lanes.Get(From, lane)),
        new(Lanes.Get(To, lane)),
        new(Lanes.Get(A, lane)),
        new(Lanes.Get(B, lane)),
        new(Lanes.Get(C, lane)));
}
