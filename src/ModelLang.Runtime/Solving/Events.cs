using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Fires the events that are due at one instant, in file order, and those that they set off.</summary>
internal sealed unsafe class Events<V>
    where V : unmanaged, ILanes<V>
{
    private const int MostRounds = 100;

    /// <summary>A relative jump this small, such as a fixed stay's recount, is left to error control.</summary>
    private const double SlightJump = 1e-8;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly Floors<V> floors;
    private readonly Outcomes<V> outcomes;
    private readonly Audit<V>? audit;
    private readonly History<V>? history;
    private readonly int count;
    private readonly Record* records;
    private readonly V* values, assigned;

    public Events(
        Workspace<V> work,
        StepControl<V>* control,
        Floors<V> floors,
        Outcomes<V> outcomes,
        Audit<V>? audit,
        History<V>? history)
    {
        this.work = work;
        this.control = control;
        (this.floors, this.outcomes, this.audit, this.history) = (floors, outcomes, audit, history);
        count = work.Layout.Events.Length;
        records = work.Memory.Take<Record>(count);
        values = work.Memory.Take<V>(2 * count);
        assigned = work.NewVector();
    }

    public void Start(V lanes)
    {
        work.Kernel.EventTimes(work.Frame, values);
        V never = V.Of(double.PositiveInfinity), start = work.Time;
        for (int index = 0; index < count; index++)
        {
            Record* e = records + index;
            V first = values[2 * index], interval = values[(2 * index) + 1];
            V repeats = V.Same(interval, interval), isTimed = V.Same(first, first);
            V slack = (V.Abs(start) + V.Abs(first)) * V.Of(StepSize.Rounding);
            V turn = repeats & V.Larger(V.Ceil((start - slack - first) / interval), default);
            V next = first + (V.Below(default, turn) & (turn * interval));
            next = V.Select(isTimed & (repeats | V.AtMost(start - slack, first)), next, never);
            e->First = V.Select(lanes, first, e->First);
            e->Interval = V.Select(lanes, V.Select(repeats, interval, never), e->Interval);
            e->Turn = V.Select(lanes, turn, e->Turn);
            e->Next = V.Select(lanes, next, e->Next);
            e->Holds = V.AndNot(e->Holds, lanes);
            e->IsPending = V.AndNot(e->IsPending, lanes);
            e->LastFired = V.Select(lanes, -never, e->LastFired);
            e->Firings = V.AndNot(e->Firings, lanes);

            V span = V.Larger(V.Abs(start), Lanes.IsFinite(control->Limit) & V.Abs(control->Limit));
            V isNowhere = V.AndNot(work.Layout.HasConditions ? repeats : lanes, isTimed);
            foreach (int lane in Masks.Each(lanes & (isNowhere | V.AtMost(interval, span * V.Of(1e-12)))))
            {
                outcomes.Fail(lane, Masks.Has(isNowhere, lane)
                    ? Failures.BadEventTime(NameOf(index), Lanes.Get(start, lane))
                    : Failures.BadInterval(NameOf(index), Lanes.Get(interval, lane), Lanes.Get(start, lane)));
            }
        }
    }

    /// <summary>The next time of a timed event.</summary>
    public double Next(int lane)
    {
        double next = double.PositiveInfinity;
        for (int index = 0; index < count; index++)
        {
            next = Math.Min(next, Lanes.Get(records[index].Next, lane));
        }

        // A map can stop only at whole times, and needs to from just before them.
        return work.Layout.IsDiscrete ? Math.Floor(next) : next;
    }

    public void Fire(V lanes)
    {
        Watch(lanes);
        for (int round = 0; Lanes.Any(lanes); round++)
        {
            // A firing may set off an earlier event, so its lane starts again from the top.
            V fired = default, open = lanes;
            for (int index = 0; index < count; index++)
            {
                Record* e = records + index;
                V slack = (V.Abs(work.Time) + (Lanes.IsFinite(e->First) & V.Abs(e->First))) * V.Of(StepSize.Rounding);
                V timed = open & V.AtMost(e->Next, work.Time + slack), triggered = open & e->IsPending;
                if (Lanes.Any(timed | triggered))
                {
                    V time = work.Layout.IsDiscrete ? work.Time : V.Select(timed, e->Next, work.Time);
                    Assign(index, timed | triggered, time);
                    e->Turn += timed & V.Of(1);
                    e->Firings += (timed | triggered) & V.Of(1);
                    e->Next = V.Select(timed, e->First + (e->Turn * e->Interval), e->Next);
                    e->IsPending = V.AndNot(e->IsPending, triggered);
                    CheckPileUp(index, triggered & control->Active, round > MostRounds * count);
                    fired |= timed | triggered;
                    lanes &= control->Active;
                    Watch(lanes & (timed | triggered));
                    open = V.AndNot(lanes & control->Active, work.Layout.HasConditions ? fired : default);
                }
            }

            lanes &= fired & control->Active;
        }
    }

    /// <summary>The event that has fired most often, and how often.</summary>
    public (string What, long Times) Busiest(int lane) => Enumerable.Range(0, count)
        .Select(index => (NameOf(index), Times: (long)Lanes.Get(records[index].Firings, lane))).MaxBy(e => e.Times);

    private string NameOf(int index) => work.Layout.Events[index];

    /// <summary>Notes the conditions that have turned true.</summary>
    private void Watch(V lanes)
    {
        if (!work.Layout.HasConditions)
        {
            return;
        }

        work.Kernel.Conditions(work.Time, work.State, work.Frame, values);
        for (int index = 0; index < count; index++)
        {
            Record* e = records + index;
            V holds = V.Below(default, V.Abs(values[index]));
            e->IsPending |= V.AndNot(lanes & holds, e->Holds);
            e->Holds = V.Select(lanes, holds, e->Holds);
            foreach (int lane in Masks.Each(V.AndNot(lanes, V.Same(values[index], values[index]))))
            {
                string fault = work.Kernel.Fault ?? "it is not a number; look for 0/0 in it";
                outcomes.FailAlone(lane, Failures.BadCondition(NameOf(index), Lanes.Get(work.Time, lane), fault));
            }
        }
    }

    private void Assign(int index, V lanes, V time)
    {
        work.Kernel.Fault = null;
        work.Copy(work.State, assigned);
        work.Kernel.Fire(index, time, work.State, work.Frame, assigned);
        V jumps = default;
        for (int i = 0; i < work.Count; i++)
        {
            V changes = V.AndNot(lanes, V.Same(assigned[i], work.State[i]));
            if (Lanes.Any(changes))
            {
                jumps |= changes & V.Below(V.Abs(work.State[i]) * V.Of(SlightJump), V.Abs(assigned[i] - work.State[i]));
                work.State[i] = V.Select(changes, assigned[i], work.State[i]);
                floors.Assigned(i, changes);
            }

            foreach (int lane in Masks.Each(V.AndNot(changes, Lanes.IsFinite(assigned[i]))))
            {
                (double value, double now) = (Lanes.Get(assigned[i], lane), Lanes.Get(time, lane));
                outcomes.FailAlone(
                    lane, Failures.BadAssignment(NameOf(index), outcomes.NameOf(i), value, now, work.Kernel.Fault));
            }
        }

        floors.Update();
        audit?.Restart(lanes, isNewRun: false, index);
        control->Stale |= lanes;
        foreach (int lane in Masks.Each(history is null ? default : jumps))
        {
            history!.BreakpointsOf(lane).Add(Lanes.Get(work.Time, lane), order: 0);
        }
    }

    /// <summary>
    /// Fails before the gaps between firings get too short to see, when a bouncing ball would fall through the floor.
    /// </summary>
    private void CheckPileUp(int index, V lanes, bool isEndless)
    {
        Record* e = records + index;
        V elapsed = work.Time - work.Frame[ModelLayout.StartSlot];
        V gap = work.Time - e->LastFired, least = (elapsed * V.Of(1e-9)) + (V.Abs(work.Time) * V.Of(1e-12));
        V isQuick = V.AtMost(gap, least), wasQuick = e->WasQuick;

        // Firing again at the very same instant is a cascade, which may well end.
        V pilesUp = isEndless ? lanes : lanes & isQuick & wasQuick & V.Below(default, gap);
        e->WasQuick = V.Select(lanes, isQuick, wasQuick);
        e->LastFired = V.Select(lanes, work.Time, e->LastFired);
        control->Proposal = V.AndNot(control->Proposal, lanes);
        foreach (int lane in Masks.Each(pilesUp))
        {
            outcomes.Fail(lane, Failures.EventsPileUp(NameOf(index), Lanes.Get(work.Time, lane)));
        }
    }

    private struct Record
    {
        /// <summary>A timed event is next due at First + Turn·Interval.</summary>
        public V First, Interval, Turn, Next;

        /// <summary>Whether its condition held when last seen, and whether it has turned true but not fired.</summary>
        public V Holds, IsPending;

        public V LastFired, WasQuick, Firings;
    }
}
