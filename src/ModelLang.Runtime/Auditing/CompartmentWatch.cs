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

    /// <summary>A dip that has been examined is examined again once it is this many times as deep.</summary>
    private const double SecondLook = 4;

    /// <summary>More warnings would tell the user nothing new. A sweep reports only the first.</summary>
    private static readonly int MostFound = V.Count == 1 ? 5 : 1;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly int[] ranges;
    private readonly double dip;
    private readonly bool isMap;
    private readonly List<Overdraft>?[] found = new List<Overdraft>?[V.Count];
    private readonly V* peaks, watched;

    // How far below zero each state may go before its next examination.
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

    /// <summary>A single run also looks inside a step whose first tangent passes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Check(Stepper<V> stepper)
    {
        V lanes = control->Accepted & *watched, step = work.Step;
        V* state = work.State, next = work.Next, rate = work.Rate;
        bool looksInside = LooksInside(stepper);
        for (int r = 0; r < ranges.Length && Lanes.Any(lanes); r += 2)
        {
            for (int i = ranges[r], end = ranges[r + 1]; i < end; i++)
            {
                V lowest = looksInside ? V.Smaller(V.MultiplyAdd(step, rate[i], state[i]), next[i]) : next[i];
                if (Lanes.Any(lanes & V.Below(lowest, default)) && Lanes.Any(lanes & IsOverdrawn(i, lowest))
                    && (!looksInside || Lanes.Any(IsOverdrawn(i, V.Of(LowestPoint(stepper, i, 0).Value)))))
                {
                    i = ExamineArray(stepper, lanes, i, end) - 1;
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
                    Lanes.Set(ref excused[i], lane, -SecondLook * Lanes.Get(value, lane));
                    if (IsNews(i, lane))
                    {
                        Note(lane, new Overdraft(i, Lanes.Get(work.Time, lane), cause, source, Lanes.Get(value, lane)));
                    }
                }
            }
        }
    }

    /// <summary>Of the elements from a state to the end of its array, examines the first to pass zero.</summary>
    /// <returns>The state after them.</returns>
    private int ExamineArray(Stepper<V> stepper, V lanes, int first, int rangeEnd)
    {
        Variable variable = Quantity.OfState(work.Layout, first).Variable;
        int end = Math.Min(rangeEnd, variable.Offset + variable.Length);
        drains ??= new DrainFinder<V>(work, ranges);
        foreach (int lane in Masks.Each(lanes))
        {
            (int State, double Zero, double Theta, double Value) earliest = (-1, 2, 0, 0);
            for (int i = first; i < end; i++)
            {
                (double theta, double value) = LowestPoint(stepper, i, lane);
                if (Masks.Has(IsOverdrawn(i, V.Of(value)), lane))
                {
                    Lanes.Set(ref excused[i], lane, -SecondLook * value);
                    double zero = drains.Zero(stepper, i, lane, theta);
                    earliest = zero < earliest.Zero ? (i, zero, theta, value) : earliest;
                }
            }

            if (earliest.State >= 0 && IsNews(earliest.State, lane))
            {
                (int state, double zero, double theta, double value) = earliest;
                Judge(lane, drains.Explain(stepper, state, lane, zero, theta, value));
            }
        }

        return end;
    }

    /// <summary>What nothing drains may be rounding, or may follow from another negative compartment.</summary>
    private void Judge(int lane, Overdraft overdraft)
    {
        if (overdraft.Cause == OverdraftCause.Drain)
        {
            found[lane]?.RemoveAll(one => one.Cause == OverdraftCause.SolverError && one.Time >= overdraft.Time);
            Note(lane, overdraft);
        }
        else if (FoundIn(lane) is null && -overdraft.Value > Rounding * Lanes.Get(LargestState(), lane))
        {
            Note(lane, overdraft);
        }
    }

    private bool LooksInside(Stepper<V> stepper) => V.Count == 1 && !isMap && stepper is not DormandPrince<V>;

    private (double Theta, double Value) LowestPoint(Stepper<V> stepper, int i, int lane)
    {
        double reach = Lanes.Get(work.Reach, lane);
        (double Theta, double Value) lowest = (reach, Lanes.Get(work.Next[i], lane));
        if (!LooksInside(stepper))
        {
            return lowest;
        }

        Quartic<Scalar> piece = stepper.Piece(i).InLane(lane);
        Span<double> turns = stackalloc double[3];
        foreach (double turn in turns[..(Lanes.Any(piece.MayTurn()) ? TurningPoints.Of(piece, turns) : 0)])
        {
            double value = piece.At(new(turn)).Value;
            lowest = turn < reach && value < lowest.Value ? (turn, value) : lowest;
        }

        return lowest;
    }

    /// <summary>One element speaks for its array.</summary>
    private bool IsNews(int state, int lane) => FoundIn(lane) is not { } earlier || !earlier.Exists(one =>
        Quantity.OfState(work.Layout, one.State).Variable == Quantity.OfState(work.Layout, state).Variable);

    private void Note(int lane, Overdraft overdraft)
    {
        List<Overdraft> list = found[lane] ??= [];
        list.Insert(list.FindLastIndex(one => one.Time <= overdraft.Time) + 1, overdraft);
        list.RemoveRange(Math.Min(list.Count, MostFound), Math.Max(list.Count - MostFound, 0));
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
