using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Stops a step from carrying a state through zero when the rate at zero would not. An error estimate cannot see
/// this: with a tiny K, −x/(K + x) is −1 on both sides.
/// </summary>
internal sealed unsafe class SignGuard<V>(Workspace<V> work, Floors<V> floors)
    where V : unmanaged, ILanes<V>
{
    /// <summary>Where a rate at zero reads 0/0, it is read at this part of the step's change to each side.</summary>
    private const double Aside = 1e-6;

    private readonly V* probe = work.NewVector(), rates = work.NewVector();
    private readonly V* before = work.NewVector(), after = work.NewVector();

    /// <summary>The fraction of the step at which the first state crossed in the last call, roughly.</summary>
    public V Fraction { get; private set; }

    /// <summary>The lanes that the last call stopped, if it stopped any.</summary>
    public V Barred { get; private set; }

    /// <summary>Whether the last attempt wrongly changed the sign of a state in any of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Bars(in V lanes)
    {
        V any = V.Of(0);
        V* side = floors.Side, next = work.Next;
        for (nint i = 0, count = work.Count; i < count; i++)
        {
            any = V.Or(any, V.Below(next[i] * side[i], default));
        }

        return Lanes.Any(V.And(any, lanes)) && Lanes.Any(Barred = Examine(lanes));
    }

    private V Crosses(int i) => V.Below(work.Next[i] * floors.Side[i], work.Floor[i] * V.Of(-Limits.ZeroBand));

    private V Examine(V lanes)
    {
        V theta = V.Of(2), barred = V.Of(0);
        for (int i = 0; i < work.Count; i++)
        {
            V at = V.Larger(work.State[i] / (work.State[i] - work.Next[i]), V.Of(0));
            theta = V.Select(lanes & Crosses(i) & V.Below(at, theta), at, theta);
        }

        lanes &= V.Below(theta, V.Of(2));
        if (!Lanes.Any(lanes))
        {
            return barred;
        }

        Fraction = theta = V.Smaller(theta, V.Of(1));
        RatesNearZero(theta, 0, rates);
        TakeLimits(lanes, theta);
        for (int i = 0; i < work.Count; i++)
        {
            V crosses = lanes & Crosses(i), free = crosses & V.Below(rates[i] * floors.Side[i], V.Of(0));
            V stopped = V.AndNot(crosses, free);
            floors.Side[i] = V.Select(free, V.Of(double.NaN), floors.Side[i]);
            barred |= stopped;
        }

        return barred;
    }

    private void RatesNearZero(V theta, double offset, V* result)
    {
        for (int i = 0; i < work.Count; i++)
        {
            V change = work.Next[i] - work.State[i];
            probe[i] = V.Select(Crosses(i), change * V.Of(offset), work.State[i] + (theta * change));
        }

        work.Rates(work.TimeAt(theta * work.Reach), probe, result);
    }

    /// <summary>
    /// A rate that is NaN at zero still carries its state through if it is much the same on both sides.
    /// </summary>
    private void TakeLimits(V lanes, V theta)
    {
        V undefined = default;
        for (int i = 0; i < work.Count; i++)
        {
            undefined |= V.AndNot(lanes & Crosses(i), V.Same(rates[i], rates[i]));
        }

        if (Lanes.Any(undefined))
        {
            RatesNearZero(theta, -Aside, before);
            RatesNearZero(theta, Aside, after);
            for (int i = 0; i < work.Count; i++)
            {
                V agree = V.Below(default, V.Sign(before[i]) * V.Sign(after[i]));
                rates[i] = V.Select(V.AndNot(agree, V.Same(rates[i], rates[i])), after[i], rates[i]);
            }
        }
    }
}
