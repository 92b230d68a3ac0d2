using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// The motion along a threshold towards which both sides drive the state: the mixture of the two sides' rates that
/// stays on it (Filippov, Differential Equations with Discontinuous Righthand Sides, section 4). For one trajectory.
/// </summary>
internal sealed unsafe class Slide<V> : Kernel<V>
    where V : unmanaged, ILanes<V>
{
    private readonly Workspace<V> work;
    private readonly Floors<V> floors;
    private readonly Kernel<Dual<V>> slopes;
    private readonly Dual<V>* frame, point, values;
    private readonly V* above, below, ratesAbove, ratesBelow, switches, unit;

    // The switching function, and the state that is moved to reach either side of it.
    private int function, pivot;
    private double slope, offset, driftAbove, driftBelow;

    public Slide(Workspace<V> work, Floors<V> floors)
    {
        (this.work, this.floors) = (work, floors);
        slopes = work.Model.CreateKernel<Dual<V>>();
        frame = work.Memory.Take<Dual<V>>(work.Layout.FrameLength);
        point = work.Memory.Take<Dual<V>>(work.Count);
        values = work.Memory.Take<Dual<V>>(work.Layout.StateSwitches.Total);
        switches = work.Memory.Take<V>(work.Layout.StateSwitches.Total);
        above = work.NewVector();
        below = work.NewVector();
        ratesAbove = work.NewVector();
        ratesBelow = work.NewVector();
        unit = work.NewVector();
    }

    private bool IsHeld => driftAbove < 0 && driftBelow > 0;

    /// <summary>Begins to slide along the zero of a function, if the present state is on it and held there.</summary>
    public bool TryBegin(int index)
    {
        for (int slot = 0; slot < work.Layout.FrameLength; slot++)
        {
            frame[slot] = Dual<V>.Constant(work.Frame[slot]);
        }

        function = index;
        Examine();
        if (IsHeld)
        {
            Move(work.State[pivot] - V.Of(offset));
        }

        return IsHeld;
    }

    /// <summary>Whether the slide goes on from the present state. Call it before every step.</summary>
    public bool GoesOn()
    {
        Examine();
        double size = Math.Abs(First(work.State[pivot]));
        bool isOnThreshold = Math.Abs(offset) <= 10 * ((work.RelativeTolerance * size) + First(work.Floor[pivot]));
        if (isOnThreshold && !IsHeld && double.IsFinite(driftAbove + driftBelow))
        {
            // The state leaves at a tangent, so it is put clear of rounding on its new side.
            int side = driftAbove >= 0 ? 1 : -1;
            double blur = Math.Abs((driftAbove - driftBelow) / slope) * First(StepSize.Least(work.Time));
            Move((side > 0 ? above : below)[pivot] + V.Of(side * Math.CopySign((1e-13 * size) + blur, slope)));
        }

        return isOnThreshold && IsHeld;
    }

    public override void Prepare(V* p, bool* given) => work.Kernel.Prepare(p, given);

    public override void Rates(in V t, V* y, V* p, V* result)
    {
        Split(t, y);
        V share = V.Of(driftBelow / (driftBelow - driftAbove));
        for (int i = 0; i < work.Count; i++)
        {
            result[i] = V.MultiplyAdd(share, ratesAbove[i] - ratesBelow[i], ratesBelow[i]);
        }

        // Taken from the threshold itself, the rate of a state that it pins is exactly 0.
        result[pivot] = default;
        result[pivot] = V.Of(-Along(t, above, 1, result).Slope / slope);
    }

    /// <summary>The model's own functions, but with one that reaches zero when either side lets go.</summary>
    public override void StateSwitches(in V t, V* y, V* p, V* result)
    {
        Split(t, y);
        work.Kernel.StateSwitches(t, above, p, result);
        result[function] = V.Of(Math.Min(-driftAbove, driftBelow));
    }

    private static double First(V value) => Lanes.Get(value, 0);

    private void Move(V value)
    {
        work.State[pivot] = value;
        floors.Assigned(pivot, Masks.Every<V>());
        floors.Update();
    }

    /// <summary>Splits the present state along the state that weighs most in the function.</summary>
    private void Examine()
    {
        (int State, double Weight) best = (0, 0);
        for (pivot = 0; pivot < work.Count; pivot++)
        {
            double size = Math.Abs(First(work.State[pivot])) + 1e-100;
            double weight = Math.Abs(AlongPivot(work.Time, work.State).Slope) * size;
            best = weight > best.Weight ? (pivot, weight) : best;
        }

        pivot = best.State;
        Split(work.Time, work.State);
    }

    /// <summary>Finds the nearest states on each side, their rates, and how fast those change the function.</summary>
    private void Split(V t, V* y)
    {
        work.Copy(y, above);
        for (int turn = 0; turn < 3; turn++)
        {
            (double value, slope) = AlongPivot(t, above);
            above[pivot] -= V.Of(value / slope);
        }

        offset = First(y[pivot] - above[pivot]);
        work.Copy(above, below);
        driftAbove = StepAside(t, above, 1, ratesAbove);
        driftBelow = StepAside(t, below, -1, ratesBelow);
    }

    private double StepAside(V t, V* y, int side, V* rates)
    {
        double origin = First(y[pivot]), gap = (Math.Abs(origin) * 4e-16) + 1e-100;
        for (int turn = 0; turn < 60; turn++, gap *= turn < 8 ? 4 : 100)
        {
            y[pivot] = V.Of(origin + (side * Math.CopySign(gap, slope)));
            work.Kernel.StateSwitches(t, y, work.Frame, switches);
            if (side * First(switches[function]) > 0)
            {
                work.Kernel.Rates(t, y, work.Frame, rates);
                return Along(t, y, 1, rates).Slope;
            }
        }

        return double.NaN;
    }

    private (double Value, double Slope) AlongPivot(V t, V* y)
    {
        unit[pivot] = V.Of(1);
        (double, double) result = Along(t, y, 0, unit);
        unit[pivot] = default;
        return result;
    }

    private (double Value, double Slope) Along(V t, V* y, double pace, V* direction)
    {
        for (int i = 0; i < work.Count; i++)
        {
            point[i] = new Dual<V>(y[i], direction[i]);
        }

        slopes.StateSwitches(new Dual<V>(t, V.Of(pace)), point, frame, values);
        return (First(values[function].Value), First(values[function].Tangent));
    }
}
