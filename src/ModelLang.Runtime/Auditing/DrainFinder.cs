using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Auditing;

/// <summary>Finds when the open step takes a compartment below zero, and which flow drains it there.</summary>
/// <param name="work">Whose step.</param>
/// <param name="ranges">The stretches of compartments.</param>
internal sealed unsafe class DrainFinder<V>(Workspace<V> work, int[] ranges)
    where V : unmanaged, ILanes<V>
{
    /// <summary>Halvings that place the time to nine digits of the step.</summary>
    private const int Bisections = 30;

    /// <summary>A rate that this relative change in the states can halve is rounding noise.</summary>
    private const double Disturbance = 1e-13;

    private readonly int flowCount = work.Layout.Compartments!.Flows.Length;
    private readonly V* point = work.NewVector(), rates = work.NewVector();
    private readonly V* flows = work.Memory.Take<V>(work.Layout.Compartments!.Flows.Length);

    /// <summary>The fraction of the step at which a state passes zero, before one at which it is negative.</summary>
    public double Zero(Stepper<V> stepper, int state, int lane, double high)
    {
        Quartic<Scalar> piece = Piece(stepper, state).InLane(lane);
        if (work.Layout.IsDiscrete || piece.From.Value < 0)
        {
            return 0;
        }

        double low = 0;
        for (int round = 0; round < Bisections; round++)
        {
            double middle = (low + high) / 2;
            (low, high) = piece.At(new(middle)).Value < 0 ? (low, middle) : (middle, high);
        }

        return low;
    }

    /// <summary>The time and cause of a dip that starts, and is lowest, at these fractions of the step.</summary>
    public Overdraft Explain(Stepper<V> stepper, int state, int lane, double zero, double lowest, double value)
    {
        string? fault = work.Kernel.Fault;
        double time = Lanes.Get(work.Layout.IsDiscrete ? work.End : work.TimeAt(V.Of(zero)), lane), theta = zero;

        // A drain may start from nothing at that very point, so it is also looked for a little further on.
        bool isDrained = IsDrained(stepper, state, lane, theta)
            || (!work.Layout.IsDiscrete && IsDrained(stepper, state, lane, theta = (zero + lowest) / 2));
        int flow = isDrained ? LargestDrain(state, lane, work.TimeAt(V.Of(theta))) : -1;
        work.Kernel.Fault = fault;
        return new Overdraft(state, time, isDrained ? OverdraftCause.Drain : OverdraftCause.SolverError, flow, value);
    }

    // Hermite's cubic stands in for the method that has no dense output.
    private Quartic<V> Piece(Stepper<V> stepper, int i)
    {
        if (stepper is not DormandPrince<V>)
        {
            return stepper.Piece(i);
        }

        V change = work.Next[i] - work.State[i], first = (work.Step * work.Rate[i]) - change;
        return new(work.State[i], work.Next[i], first, change - first - (work.Step * work.NextRate[i]), default);
    }

    /// <summary>Whether it still falls when it and the other negative compartments are empty.</summary>
    private bool IsDrained(Stepper<V> stepper, int state, int lane, double theta)
    {
        for (int i = 0; i < work.Count; i++)
        {
            point[i] = Piece(stepper, i).At(V.Of(theta));
        }

        for (int r = 0; r < ranges.Length; r += 2)
        {
            for (int i = ranges[r]; i < ranges[r + 1]; i++)
            {
                point[i] = i == state && !work.Layout.IsDiscrete ? default : V.Larger(point[i], default);
            }
        }

        V time = work.TimeAt(V.Of(theta));
        work.Kernel.Rates(time, point, work.Frame, rates);
        double rate = Lanes.Get(rates[state], lane);

        // Unequal disturbances, so that they do not cancel in a difference of two states.
        for (int i = 0; i < work.Count; i++)
        {
            point[i] *= V.Of(1 + (Disturbance * Math.Cos(i)));
        }

        work.Kernel.Rates(time, point, work.Frame, rates);
        return Math.Abs(Lanes.Get(rates[state], lane) - rate) < -rate / 2;
    }

    private int LargestDrain(int state, int lane, V time)
    {
        new Span<V>(flows, flowCount).Clear();
        work.Kernel.FlowsInto(state, time, point, work.Frame, flows);
        (int Flow, double Gain) largest = (-1, 0);
        for (int flow = 0; flow < flowCount; flow++)
        {
            double gain = Lanes.Get(flows[flow], lane);
            largest = gain < largest.Gain ? (flow, gain) : largest;
        }

        return largest.Flow;
    }
}
