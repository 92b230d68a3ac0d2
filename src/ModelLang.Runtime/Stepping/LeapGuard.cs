using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Stops a step from leaping over a pole or a peak of the rates. An error estimate cannot see a narrow one: with a
/// tiny J, (1 − x)/(J + 1 − x) is 1 on both sides, though it holds x below 1.
/// </summary>
internal sealed unsafe class LeapGuard<V>(Workspace<V> work)
    where V : unmanaged, ILanes<V>
{
    /// <summary>The rates are compared at these parts of the step before a zero, each wider than the last.</summary>
    private const double Nearest = 1e-10, Widest = 0.5, Wider = 16;

    /// <summary>For a very short step they go back beyond its start, until each state differs by this part.</summary>
    private const double WidestChange = 1e-10;

    /// <summary>A step's error may change a divisor by this part. Near a pole that is the tighter bound.</summary>
    private const double DivisorTolerance = 1e-5;

    /// <summary>An error within this part of a state is rounding, which no shorter step removes.</summary>
    private const double RoundingError = 64 * Rounded.Ulp;

    /// <summary>A peak reaches this many widths to each side, and one step may cross this many of them.</summary>
    private const double PeakReach = 5, WidthsPerStep = 2.5;

    private const int Bisections = 45;
    private readonly int count = work.Layout.DivisorCount, peaks = work.Layout.PeakCount;
    private readonly V* before = work.Memory.Take<V>(work.Layout.DivisorCount + work.Layout.PeakCount);
    private readonly V* after = work.Memory.Take<V>(work.Layout.DivisorCount + work.Layout.PeakCount);
    private readonly V* between = work.Memory.Take<V>(work.Layout.DivisorCount + work.Layout.PeakCount);
    private readonly V* point = work.NewVector();
    private readonly Rounded* near = work.Memory.Take<Rounded>(work.Count);
    private readonly Rounded* middle = work.Memory.Take<Rounded>(work.Count);
    private RoundedRates<V>? rounded;

    /// <summary>The lanes that the last call stopped.</summary>
    public V Barred { get; private set; }

    /// <summary>The fraction of their step that they may take.</summary>
    public V Fraction { get; private set; }

    /// <summary>The last attempt's ratio of error to tolerance in the divisors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V Ratio()
    {
        work.Kernel.Divisors(work.Time, work.State, work.Frame, before);
        if (count == 0)
        {
            return default;
        }

        for (int i = 0; i < work.Count; i++)
        {
            V rounding = V.MultiplyAdd(V.Abs(work.Next[i]), V.Of(RoundingError), work.Floor[i]);
            point[i] = work.Next[i] + work.Error[i] - V.Larger(V.Smaller(work.Error[i], rounding), -rounding);
        }

        work.Kernel.Divisors(work.End, work.Next, work.Frame, after);
        work.Kernel.Divisors(work.End, point, work.Frame, between);
        V worst = default, tolerance = V.Of(Math.Max(DivisorTolerance, work.RelativeTolerance));
        for (int j = 0; j < count; j++)
        {
            V ratio = V.Abs(between[j] - after[j]) / (V.Larger(V.Abs(before[j]), V.Abs(after[j])) * tolerance);
            worst = V.Larger(Lanes.IsFinite(ratio) & ratio, worst);
        }

        return worst;
    }

    /// <summary>Whether the last attempt has passed a pole or a peak in any of these lanes.</summary>
    /// <remarks><see cref="Ratio"/> has evaluated the start. A switch may have moved the end since.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Bars(V lanes)
    {
        V barred = default, fraction = V.Of(1);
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

        // A peak too narrow for time to resolve must be passed.
        lanes = V.AndNot(lanes, barred) & V.Below(work.LeastStep * V.Of(Limits.StepsToEmpty), work.Step);
        for (int j = count; j < count + peaks; j++)
        {
            V from = Within(before[j]), leaps = lanes & V.Below(V.Of(WidthsPerStep), V.Abs(Within(after[j]) - from));
            V allowed = (V.Abs(from - before[j]) + V.Of(WidthsPerStep)) / V.Abs(after[j] - before[j]);
            fraction = V.Select(leaps, V.Smaller(V.Larger(allowed, V.Of(0.01)), fraction), fraction);
            barred |= leaps;
        }

        (Barred, Fraction) = (barred, fraction);
        return Lanes.Any(barred);
    }

    private static V Within(V widths) => V.Max(V.Min(widths, V.Of(PeakReach)), V.Of(-PeakReach));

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
        double moved = 1;
        for (int i = 0; i < work.Count; i++)
        {
            double part = Math.Abs(Lanes.Get((work.Next[i] - work.State[i]) / work.State[i], lane));
            moved = part > 0 ? Math.Min(moved, part) : moved;
        }

        double widest = Math.Max(Widest, WidestChange / moved);
        (rounded ??= new RoundedRates<V>(work)).Load(lane);
        RatesAt(lane, zero - Nearest).CopyTo(new Span<Rounded>(near, work.Count));
        RatesAt(lane, zero - (Nearest * Wider)).CopyTo(new Span<Rounded>(middle, work.Count));
        for (double distance = Nearest * Wider * Wider; distance < widest; distance *= Wider)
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
