using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// The motion along a threshold towards which both sides drive the state: the mixture of the two sides' rates that
/// stays on it (Filippov, Differential Equations with Discontinuous Righthand Sides, section 4). For one trajectory.
/// Where the switch acts only through another state, the mixture keeps the function's own rate at zero instead: a
/// slide of second order, which is the limit of ever faster switches (Levant, Int. J. Control 58, 1993).
/// </summary>
internal sealed unsafe class Slide<V> : Kernel<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>
    /// The largest swing about a slide of second order that is averaged away, as a part of each state.
    /// </summary>
    private const double WidestSwing = 1e-3;

    /// <summary>Rates on the two sides that agree this closely have no jump.</summary>
    private const double Slight = 1e-9;

    private readonly Workspace<V> work;
    private readonly Floors<V> floors;
    private readonly Kernel<Dual<V>> slopes;
    private readonly Dual<V>* frame, point, values;
    private readonly V* above, below, ratesAbove, ratesBelow, switches, unit, frameAbove;

    // The switching function, and the state that is moved to reach either side of it.
    private int function, pivot;
    private double slope, offset;

    // How fast each side's rates change the function or, in a slide of second order, its rate.
    private double driftAbove, driftBelow, speed;
    private Curvature<V>? curvature;
    private bool isSecondOrder;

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
        frameAbove = work.Memory.Take<V>(work.Layout.FrameLength);
    }

    private bool IsHeld => driftAbove < 0 && driftBelow > 0;

    private double ShareAbove => driftBelow / (driftBelow - driftAbove);

    private bool IsOnThreshold => Math.Abs(offset) <= Tolerance(pivot);

    /// <summary>Begins to slide along the zero of a function, if the present state is on it and held there.</summary>
    /// <param name="index">The function.</param>
    /// <param name="sizes">The size against which each state's swing is judged; null for the first order only.</param>
    public bool TryBegin(int index, V* sizes)
    {
        work.CopyFrame(0, frame);
        (function, isSecondOrder) = (index, false);
        Examine();
        if (!IsHeld && sizes != null
            && Math.Abs(driftAbove - driftBelow) <= Slight * Typical(sizes, pivot) * Math.Abs(slope)
            && Enumerable.Range(0, work.Count)
                .Any(i => Math.Abs(First(ratesAbove[i] - ratesBelow[i])) > Slight * Typical(sizes, i)))
        {
            isSecondOrder = true;
            (curvature ??= new Curvature<V>(work, slopes, frame)).Load();
            Split(work.Time, work.State);
        }

        // It must be the jump in the rates that turns the drift, and not a kink or a pole of the function itself.
        bool begins = IsHeld && (isSecondOrder
            ? TryStill(i => WidestSwing * First(sizes[i]))
            : Along(work.Time, above, 1, ratesBelow).Slope > 0);
        if (begins)
        {
            Move(work.State[pivot] - V.Of(offset));
        }

        return begins;
    }

    /// <summary>Whether the slide goes on from the present state. Call it before every step.</summary>
    public bool GoesOn()
    {
        Examine();
        double size = Math.Abs(First(work.State[pivot]));
        bool isOnThreshold = IsOnThreshold;
        if (isOnThreshold && isSecondOrder && IsHeld)
        {
            return TryStill(i => Tolerance(i) + (Limits.Negligible * size));
        }

        if (isOnThreshold && !IsHeld && double.IsFinite(driftAbove + driftBelow))
        {
            // The state leaves at a tangent, so it is put clear of rounding on its new side.
            int side = driftAbove >= 0 ? 1 : -1;
            double blur = isSecondOrder ? 0
                : Math.Abs((driftAbove - driftBelow) / slope) * First(StepSize.Least(work.Time));
            Move((side > 0 ? above : below)[pivot] + V.Of(side * Math.CopySign((1e-13 * size) + blur, slope)));
        }

        return isOnThreshold && IsHeld;
    }

    public override void Prepare(V* p, bool* given) => work.Kernel.Prepare(p, given);

    public override void Rates(in V t, V* y, V* p, V* result)
    {
        Split(t, y);
        V share = V.Of(ShareAbove);
        for (int i = 0; i < work.Count; i++)
        {
            result[i] = V.MultiplyAdd(share, ratesAbove[i] - ratesBelow[i], ratesBelow[i]);
        }

        // Taken from the threshold itself, the rate of a state that it pins is exactly 0.
        result[pivot] = default;
        result[pivot] = V.Of(-Along(t, above, 1, result).Slope / slope);
    }

    /// <summary>A <c>let</c> takes the same mixture as the rates, so that a flow's rate is what it moves.</summary>
    public override void Observe(in V t, V* y, V* p)
    {
        Split(t, y);
        if (!IsOnThreshold || !double.IsFinite(ShareAbove))
        {
            work.Kernel.Observe(t, y, p);
            return;
        }

        V share = V.Of(Math.Clamp(ShareAbove, 0, 1));
        work.Kernel.Observe(t, above, p);
        new Span<V>(p, work.Layout.FrameLength).CopyTo(new Span<V>(frameAbove, work.Layout.FrameLength));
        work.Kernel.Observe(t, below, p);
        for (int slot = work.Layout.SettingCount; slot < work.Layout.FrameLength; slot++)
        {
            V mixture = V.MultiplyAdd(share, frameAbove[slot] - p[slot], p[slot]);
            p[slot] = V.Select(V.Same(frameAbove[slot], p[slot]), p[slot], mixture);
        }
    }

    /// <summary>The model's own functions, but with one that reaches zero when either side lets go.</summary>
    public override void StateSwitches(in V t, V* y, V* p, V* result)
    {
        Split(t, y);
        work.Kernel.StateSwitches(t, above, p, result);
        result[function] = V.Of(Math.Min(-driftAbove, driftBelow));
    }

    private static double First(V value) => Lanes.Get(value, 0);

    /// <summary>A rate that is typical of a state, even where its own is zero.</summary>
    private double Typical(V* sizes, int i) => Math.Abs(First(ratesAbove[i])) + First(sizes[i] / work.Elapsed);

    private double Tolerance(int i) =>
        10 * ((work.RelativeTolerance * Math.Abs(First(work.State[i]))) + First(work.Floor[i]));

    /// <summary>
    /// Brings the function's rate to zero, if no state must move further than allowed. The move is along the jump in
    /// the rates, as the swing itself is, so it keeps every conserved total.
    /// </summary>
    private bool TryStill(Func<int, double> allowed)
    {
        V duration = V.Of(-speed / (driftAbove - driftBelow));
        for (int i = 0; i < work.Count; i++)
        {
            if (!(Math.Abs(First(duration * (ratesAbove[i] - ratesBelow[i]))) <= allowed(i)))
            {
                return false;
            }
        }

        for (int i = 0; i < work.Count; i++)
        {
            work.State[i] += duration * (ratesAbove[i] - ratesBelow[i]);
        }

        return true;
    }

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
        if (isSecondOrder)
        {
            speed = driftAbove;
            driftAbove = curvature!.Along(function, t, above, ratesAbove);
            driftBelow = curvature.Along(function, t, below, ratesBelow);
        }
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
                work.Field.Rates(t, y, work.Frame, rates);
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
