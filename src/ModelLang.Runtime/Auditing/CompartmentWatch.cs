using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Auditing;

/// <summary>Notes the compartments that go negative by more than the run's errors explain. It alters no step.</summary>
internal sealed unsafe class CompartmentWatch<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>The errors of a run's steps may add up to this many tolerances.</summary>
    private const double Tolerances = 100;

    /// <summary>However loose the tolerance, a dip by this part of a compartment's peak is reported.</summary>
    private const double LargestDip = 0.01;

    /// <summary>What rounding may add up to, as a part of the largest number that was involved.</summary>
    private const double Rounding = 1e-12;

    /// <summary>More warnings would tell the user nothing new. A sweep reports only the first.</summary>
    private static readonly int MostFound = V.Count == 1 ? 5 : 1;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly int[] ranges;
    private readonly double dip;
    private readonly bool isMap;
    private readonly List<Overdraft>?[] found = new List<Overdraft>?[V.Count];
    private readonly V* peaks, watched;

    // How far below zero each state is known to be, and needs no second look.
    private readonly V* excused;
    private DrainFinder<V>? drains;

    public CompartmentWatch(Workspace<V> work, StepControl<V>* control, V* peaks)
    {
        this.control = control;
        this.peaks = peaks;
        (this.work, ranges, isMap) = (work, work.Layout.Compartments!.Ranges, work.Layout.IsDiscrete);
        dip = isMap ? Rounding : Math.Clamp(Tolerances * work.RelativeTolerance, Rounding, LargestDip);
        excused = work.NewVector();
        watched = work.Memory.Take<V>(1);
    }

    public List<Overdraft>? FoundIn(int lane) => found[lane] is { Count: > 0 } some ? some : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(in V lanes, bool isNewRun, int firedEvent)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            if (found[lane] is { Count: > 0 })
            {
                Withdraw(lane, isNewRun);
            }
        }

        V negative = default;
        *watched |= isNewRun ? lanes : default;
        for (int i = 0; i < work.Count; i++)
        {
            excused[i] = isNewRun ? V.AndNot(excused[i], lanes) : excused[i];
            negative |= V.Below(work.State[i], default);
        }

        if (Lanes.Any(negative & lanes & *watched))
        {
            ExamineGiven(lanes, isNewRun ? OverdraftCause.InitialValue : OverdraftCause.Event, firedEvent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(Stepper<V> stepper)
    {
        if (V.Count == 1 || stepper.MayBeNegative || isMap || Lanes.Any(control->Crossed))
        {
            Screen(stepper);
        }
    }

    /// <summary>A single run also looks inside a step whose first tangent passes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Screen(Stepper<V> stepper)
    {
        V lanes = control->Accepted & *watched, step = work.Step;
        V* state = work.State, next = work.Next, rate = work.Rate;
        bool looksInside = V.Count == 1 && !isMap && stepper is not DormandPrince<V>;
        for (int r = 0; r < ranges.Length && Lanes.Any(lanes); r += 2)
        {
            for (int i = ranges[r], end = ranges[r + 1]; i < end; i++)
            {
                V lowest = looksInside ? V.Smaller(V.MultiplyAdd(step, rate[i], state[i]), next[i]) : next[i];
                if (Lanes.Any(lanes & V.Below(lowest, default)) && Lanes.Any(lanes & IsOverdrawn(i, lowest)))
                {
                    ExamineStep(stepper, i, looksInside);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V IsOverdrawn(int i, V value)
    {
        V error = V.MultiplyAdd(peaks[i], V.Of(dip), work.Floor[i] * V.Of(isMap ? 0 : Tolerances));
        return V.Below(value, -V.Larger(error, excused[i]));
    }

    private void ExamineGiven(V lanes, OverdraftCause cause, int source)
    {
        V noise = LargestState() * V.Of(Rounding);
        for (int r = 0; r < ranges.Length; r += 2)
        {
            for (int i = ranges[r]; i < ranges[r + 1]; i++)
            {
                V value = work.State[i];
                foreach (int lane in Masks.Each(lanes & *watched & IsOverdrawn(i, value) & V.Below(value, -noise)))
                {
                    if (IsNews(i, lane))
                    {
                        Note(lane, new Overdraft(i, Lanes.Get(work.Time, lane), cause, source, Lanes.Get(value, lane)));
                    }
                }
            }
        }
    }

    private void ExamineStep(Stepper<V> stepper, int i, bool looksInside)
    {
        (double reach, V lowest) = looksInside ? LowestPoint(stepper, i) : (double.NaN, work.Next[i]);
        foreach (int lane in Masks.Each(control->Accepted & *watched & IsOverdrawn(i, lowest)))
        {
            if (!IsNews(i, lane))
            {
                continue;
            }

            double value = Lanes.Get(lowest, lane);
            drains ??= new DrainFinder<V>(work, ranges);
            (double time, bool isDrained, int flow) =
                drains.Examine(stepper, i, lane, looksInside ? reach : Lanes.Get(work.Reach, lane));

            // What nothing drains may be rounding, or may follow from a compartment that is already negative.
            if (isDrained || (FoundIn(lane) is null && -value > Rounding * Lanes.Get(LargestState(), lane)))
            {
                OverdraftCause cause = isDrained ? OverdraftCause.Drain : OverdraftCause.SolverError;
                Note(lane, new Overdraft(i, time, cause, flow, value));
            }
            else
            {
                Lanes.Set(ref excused[i], lane, -4 * value);
            }
        }
    }

    private (double Theta, V Value) LowestPoint(Stepper<V> stepper, int i)
    {
        Quartic<Scalar> piece = stepper.Piece(i).InLane(0);
        double reach = Lanes.Get(work.Reach, 0);
        (double Theta, double Value) lowest = (reach, Lanes.Get(work.Next[i], 0));
        Span<double> turns = stackalloc double[3];
        foreach (double turn in turns[..(Lanes.Any(piece.MayTurn()) ? TurningPoints.Of(piece, turns) : 0)])
        {
            double value = piece.At(new(turn)).Value;
            lowest = turn < reach && value < lowest.Value ? (turn, value) : lowest;
        }

        return (lowest.Theta, V.Of(lowest.Value));
    }

    /// <summary>One element speaks for its array. Either way, the state needs no second look.</summary>
    private bool IsNews(int state, int lane)
    {
        Lanes.Set(ref excused[state], lane, double.PositiveInfinity);
        return FoundIn(lane) is not { } earlier || !earlier.Exists(one =>
            Quantity.OfState(work.Layout, one.State).Variable == Quantity.OfState(work.Layout, state).Variable);
    }

    private void Note(int lane, Overdraft overdraft)
    {
        List<Overdraft> list = found[lane] ??= [];
        list.Insert(list.FindLastIndex(one => one.Time <= overdraft.Time) + 1, overdraft);
        Masks.Put(ref *watched, lane, list.Count < MostFound);
    }

    /// <summary>No result shows a negative value that an event puts right at the same instant.</summary>
    private void Withdraw(int lane, bool isNewRun)
    {
        double now = Lanes.Get(work.Time, lane);
        int count = found[lane]!.RemoveAll(one =>
            isNewRun || (one.Time == now && Lanes.Get(work.State[one.State], lane) >= 0));
        for (int i = 0; count > 0 && i < work.Count; i++)
        {
            Lanes.Set(ref excused[i], lane, 0);
        }

        Masks.Put(ref *watched, lane, found[lane]!.Count < MostFound);
    }

    private V LargestState()
    {
        V largest = default;
        for (int i = 0; i < work.Count; i++)
        {
            largest = V.Larger(peaks[i], largest);
        }

        return largest;
    }
}
