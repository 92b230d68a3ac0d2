using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Stops a step from leaping over a pole of the rates. An error estimate cannot see a narrow one: with a tiny J,
/// (1 − x)/(J + 1 − x) is 1 on both sides, though it holds x below 1.
/// </summary>
internal sealed unsafe class PoleGuard<V>(Workspace<V> work)
    where V : unmanaged, ILanes<V>
{
    /// <summary>The rates are compared at these parts of the step before a zero, each wider than the last.</summary>
    private const double Nearest = 1e-10, Widest = 0.5, Wider = 16;

    private const int Bisections = 45;
    private readonly int count = work.Layout.DivisorCount;
    private readonly V* before = work.Memory.Take<V>(work.Layout.DivisorCount);
    private readonly V* after = work.Memory.Take<V>(work.Layout.DivisorCount);
    private readonly V* between = work.Memory.Take<V>(work.Layout.DivisorCount);
    private readonly V* point = work.NewVector();
    private readonly Rounded* near = work.Memory.Take<Rounded>(work.Count);
    private readonly Rounded* middle = work.Memory.Take<Rounded>(work.Count);
    private RoundedRates<V>? rounded;

    /// <summary>The lanes that the last call stopped.</summary>
    public V Barred { get; private set; }

    /// <summary>The fraction of their step at which the pole lies.</summary>
    public V Fraction { get; private set; }

    /// <summary>Whether the last attempt has passed a pole in any of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Bars(V lanes)
    {
        V barred = default, fraction = V.Of(1);
        work.Kernel.Divisors(work.Time, work.State, work.Frame, before);
        work.Kernel.Divisors(work.End, work.Next, work.Frame, after);
        for (int j = 0; j < count; j++)
        {
            V crosses = V.AndNot(lanes, barred) & V.Below(before[j] * V.Sign(after[j]), default);
            V zero = Lanes.Any(crosses) ? ZeroOf(j) : default;
            foreach (int lane in Masks.Each(crosses))
            {
                if (IsPole(lane, Lanes.Get(zero, lane)))
                {
                    Masks.Put(ref barred, lane, true);
                    Lanes.Set(ref fraction, lane, Lanes.Get(zero, lane));
                }
            }
        }

        (Barred, Fraction) = (barred, fraction);
        return Lanes.Any(barred);
    }

    /// <summary>Where a divisor is zero on the straight line across the step.</summary>
    private V ZeroOf(int j)
    {
        V low = default, high = V.Of(1);
        for (int round = 0; round < Bisections; round++)
        {
            V theta = (low + high) * V.Of(0.5);
            for (int i = 0; i < work.Count; i++)
            {
                point[i] = V.MultiplyAdd(theta, work.Next[i] - work.State[i], work.State[i]);
            }

            work.Kernel.Divisors(work.TimeAt(theta * work.Reach), point, work.Frame, between);
            V isPast = V.AtMost(between[j] * V.Sign(before[j]), default);
            (low, high) = (V.Select(isPast, low, theta), V.Select(isPast, theta, high));
        }

        return low;
    }

    /// <summary>
    /// Towards a pole a rate changes ever faster. Where the numerator vanishes too, only its rounding error does.
    /// </summary>
    private bool IsPole(int lane, double zero)
    {
        (rounded ??= new RoundedRates<V>(work)).Load(lane);
        RatesAt(lane, zero - Nearest).CopyTo(new Span<Rounded>(near, work.Count));
        RatesAt(lane, zero - (Nearest * Wider)).CopyTo(new Span<Rounded>(middle, work.Count));
        for (double distance = Nearest * Wider * Wider; distance < Widest; distance *= Wider)
        {
            Span<Rounded> far = RatesAt(lane, zero - distance);
            for (int i = 0; i < work.Count; i++)
            {
                double change = Math.Abs(near[i].Value - middle[i].Value);
                if (change > 4 * (Math.Abs(middle[i].Value - far[i].Value) + near[i].Error + middle[i].Error))
                {
                    return true;
                }

                (near[i], middle[i]) = (middle[i], far[i]);
            }
        }

        return false;
    }

    private Span<Rounded> RatesAt(int lane, double theta)
    {
        for (int i = 0; i < work.Count; i++)
        {
            double from = Lanes.Get(work.State[i], lane), to = Lanes.Get(work.Next[i], lane);
            rounded!.State[i] = Rounded.Inexact(from + (theta * (to - from)));
        }

        rounded!.Evaluate(Rounded.Inexact(Lanes.Get(work.TimeAt(V.Of(Math.Max(theta, 0)) * work.Reach), lane)));
        return new Span<Rounded>(rounded.Rates, work.Count);
    }
}
