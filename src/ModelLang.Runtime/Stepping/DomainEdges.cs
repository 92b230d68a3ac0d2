using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// The rates of one trajectory, extended to points that the solution only touches: a stage that dips below zero under
/// a fractional power is read at zero, and a 0/0 that has a limit is given that limit.
/// </summary>
internal sealed unsafe class DomainEdges<V>(Workspace<V> work, Floors<V> floors) : Kernel<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>
    /// A limit is sought at these parts of each state's size, where both curvature and rounding are slight.
    /// </summary>
    private const double Far = 2e-5, Near = 1e-6;

    /// <summary>How closely the two estimates of a limit must agree.</summary>
    private const double Agreement = 1e-6;

    private readonly double* point = (double*)work.NewVector(), spare = (double*)work.NewVector();
    private readonly double* aside = (double*)work.NewVector(), ratesAside = (double*)work.NewVector();
    private readonly double[] means = new double[2 * work.Count], gaps = new double[2 * work.Count];

    // The states that the rates are known to need at zero or above.
    private readonly bool[] isBounded = new bool[work.Count];
    private bool wasLifted;

    /// <summary>The last finite point at which the rates could not be had. The time is NaN if there is none.</summary>
    public (double Time, double[] State) LastFailure { get; private set; } = (double.NaN, new double[work.Count]);

    public void Forget()
    {
        Array.Clear(isBounded);
        (LastFailure, wasLifted) = ((double.NaN, LastFailure.State), false);
    }

    public override void Prepare(V* p, bool* given) => work.Kernel.Prepare(p, given);

    public override void Observe(in V t, V* y, V* p) => work.Kernel.Observe(t, y, p);

    public override void StateSwitches(in V t, V* y, V* p, V* result) => work.Kernel.StateSwitches(t, y, p, result);

    public override void Rates(in V t, V* y, V* p, V* result)
    {
        // A method gives no time to rates that need none.
        double time = Lanes.Get(work.Layout.UsesTime || work.Layout.LagCount > 0 ? t : work.Time, 0);
        double* state = (double*)y, rates = (double*)result;
        if (!TryRates(time, state, rates) && IsFinite(state) && !TryLifted(time, state, rates)
            && !TryLimit(time, state, rates))
        {
            NoteFault(time, state);
        }
    }

    /// <summary>
    /// After an attempt, puts back at zero the states that ended just below it. False if the solution itself leaves
    /// the domain, which no extension may hide.
    /// </summary>
    public bool Settle()
    {
        bool lifted = wasLifted;
        double* next = (double*)work.Next;
        double time = Lanes.Get(work.End, 0);
        wasLifted = false;
        if (!lifted || !IsFinite(next) || TryRates(time, next, spare))
        {
            return true;
        }

        for (int i = 0; i < work.Count; i++)
        {
            point[i] = MayLift(i, next[i]) && IsSlight(i, next[i]) ? 0 : next[i];
        }

        bool isInside = TryRates(time, point, spare) || TryLimit(time, point, spare);
        for (int i = 0; i < work.Count; i++)
        {
            isInside &= point[i] == next[i] || spare[i] >= 0;
        }

        if (isInside)
        {
            work.Copy((V*)point, work.Next);
        }
        else
        {
            NoteFault(time, next);
        }

        return isInside;
    }

    private void NoteFault(double time, double* state)
    {
        new Span<double>(state, work.Count).CopyTo(LastFailure.State);
        LastFailure = (time, LastFailure.State);
    }

    private bool MayLift(int i, double value) => value < 0 && Lanes.Get(floors.Side[i], 0) >= 0;

    private bool IsSlight(int i, double value) => -value <= Limits.ZeroBand * Lanes.Get(work.Floor[i], 0);

    private bool IsFinite(double* values)
    {
        double poison = 0;
        for (int i = 0; i < work.Count; i++)
        {
            poison += values[i] * 0;
        }

        return poison == 0;
    }

    private bool TryRates(double time, double* state, double* rates)
    {
        work.Kernel.Rates(V.Of(time), (V*)state, work.Frame, (V*)rates);
        if (work.Layout.LagCount > 0 && !IsFinite(rates))
        {
            Past<V> past = work.Kernel.Past;
            work.Kernel.Past = new LiftedPast(past, Limits.Negligible * work.Largest());
            work.Kernel.Rates(V.Of(time), (V*)state, work.Frame, (V*)rates);
            work.Kernel.Past = past;
        }

        return IsFinite(rates);
    }

    private bool TryLifted(double time, double* state, double* rates)
    {
        bool any = false;
        for (int i = 0; i < work.Count; i++)
        {
            point[i] = MayLift(i, state[i]) ? 0 : state[i];
            any |= point[i] != state[i];
        }

        if (!any || !TryRates(time, point, spare))
        {
            return false;
        }

        // Another state may be passing through zero for good reason, and must be left alone.
        for (int i = 0; i < work.Count; i++)
        {
            if (point[i] != state[i] && !isBounded[i] && !IsSlight(i, state[i]))
            {
                point[i] = state[i];
                isBounded[i] = !TryRates(time, point, spare);
                point[i] = isBounded[i] ? 0 : state[i];
            }
        }

        wasLifted = true;
        return TryRates(time, point, rates);
    }

    /// <summary>Replaces each rate that is NaN by its limit, if two lines through the point lead to the same.</summary>
    private bool TryLimit(double time, double* state, double* rates)
    {
        bool isFound = Straddle(time, state, Far, line: 0) && Straddle(time, state, Near, line: 1);
        for (int i = 0; i < work.Count && isFound; i++)
        {
            (double far, double near) = (means[2 * i], means[(2 * i) + 1]);
            double slack = Agreement * (Math.Abs(far) + gaps[2 * i]);
            isFound = double.IsFinite(rates[i])
                || (Math.Abs(far - near) <= slack && gaps[(2 * i) + 1] <= (0.5 * gaps[2 * i]) + slack);
        }

        for (int i = 0; i < work.Count && isFound; i++)
        {
            rates[i] = double.IsFinite(rates[i]) ? rates[i] : means[2 * i];
        }

        return isFound;
    }

    /// <summary>Takes the mean and the difference of the rates on either side of a point.</summary>
    private bool Straddle(double time, double* at, double distance, int line)
    {
        for (int side = 1; side >= -1; side -= 2)
        {
            for (int i = 0; i < work.Count; i++)
            {
                // Unequal shares, so that they do not cancel in a difference of two states.
                double share = 1 + ((i + 1) * (line == 0 ? 0.618034 : 0.414214) % 1);
                double size = Math.Abs(at[i] != 0 ? at[i] : Lanes.Get(work.Initial[i], 0));
                aside[i] = at[i] + (side * distance * share * (size > 0 ? size : 1));
            }

            double shift = work.Layout.LagCount > 0 ? 0 : side * distance * Math.Min(Math.Abs(time) + 0.1, 1);
            if (!TryRates(time + shift, aside, ratesAside))
            {
                return false;
            }

            for (int i = 0, k = line; i < work.Count; i++, k += 2)
            {
                gaps[k] = Math.Abs(ratesAside[i] - means[k]);
                means[k] = side > 0 ? ratesAside[i] : (means[k] + ratesAside[i]) / 2;
            }
        }

        return true;
    }

    /// <summary>The past without the slight dips below zero that interpolation makes.</summary>
    private sealed class LiftedPast(Past<V> past, double slight) : Past<V>
    {
        public override V At(int state, in V time, in V now, in V present)
        {
            V value = past.At(state, time, now, present);
            return V.AndNot(value, V.Below(value, default) & V.Below(V.Of(-slight), value));
        }

        public override Quadrature<V> Integrate(in V low, in V high) => past.Integrate(low, high);
    }
}
