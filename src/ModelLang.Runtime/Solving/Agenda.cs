using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;
using ModelLang.Runtime.Timing;

namespace ModelLang.Runtime.Solving;

/// <summary>Merges each lane's time switches, timed events and breakpoints into its next stop.</summary>
internal sealed unsafe class Agenda<V>
    where V : unmanaged, ILanes<V>
{
    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly History<V>? history;
    private readonly Events<V>? events;
    private readonly SwitchSchedule[]? schedules;
    private readonly Stop[] upcoming = new Stop[V.Count];
    private readonly bool[] isPaused = new bool[V.Count];
    private readonly long[] arrivals = new long[V.Count];
    private readonly double[] frame;

    public Agenda(
        Workspace<V> work,
        StepControl<V>* control,
        Floors<V> floors,
        Outcomes<V> outcomes,
        Audit<V>? audit,
        History<V>? history)
    {
        this.work = work;
        this.control = control;
        this.history = history;
        events = work.Layout.Events.IsEmpty ? null : new Events<V>(work, control, floors, outcomes, audit, history);
        schedules = SwitchSchedule.IsNeeded(work.Layout) ? new SwitchSchedule[V.Count] : null;
        frame = new double[schedules is null ? 0 : work.Layout.FrameLength];
        Array.Fill(upcoming, Stop.None);
    }

    public void Start(V lanes)
    {
        events?.Start(lanes);
        foreach (int lane in Masks.Each(lanes))
        {
            arrivals[lane] = 0;
            Schedule(lane, isStart: true);
        }

        Arrive(lanes & control->Active);
    }

    /// <summary>Looks ahead again after the limit has moved.</summary>
    public void Extend(V lanes)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            Schedule(lane, isStart: false);
        }

        Arrive(lanes);
    }

    /// <summary>Passes all that is due in these lanes, fires their events and sets their next stop.</summary>
    public void Arrive(V lanes)
    {
        if (!Lanes.Any(lanes))
        {
            return;
        }

        history?.Close();
        foreach (int lane in Masks.Each(lanes))
        {
            arrivals[lane] += Lanes.Get(control->Stop, lane) <= Lanes.Get(work.Time, lane) ? 1 : 0;
            Pass(lane);
        }

        events?.Fire(lanes);
        foreach (int lane in Masks.Each(lanes))
        {
            double stop = Math.Min(Lanes.Get(control->Limit, lane), upcoming[lane].Before);
            stop = Math.Min(stop, events?.Next(lane) ?? stop);
            Lanes.Set(ref control->Stop, lane, Math.Min(stop, history?.BreakpointsOf(lane).Next.Before ?? stop));
        }
    }

    /// <summary>What has ended the most steps of a run, and how many.</summary>
    public (string What, long Times) Busiest(int lane)
    {
        (string What, long Times) busiest = events?.Busiest(lane) ?? ("", 0);
        return 4 * busiest.Times >= arrivals[lane] ? busiest : ("a switch in time, or a delay,", arrivals[lane]);
    }

    private void Schedule(int lane, bool isStart)
    {
        if (schedules is null)
        {
            return;
        }

        for (int slot = 0; slot < frame.Length; slot++)
        {
            frame[slot] = Lanes.Get(work.Frame[slot], lane);
        }

        SwitchSchedule schedule = schedules[lane] ??= new SwitchSchedule(work.Model);
        double time = Lanes.Get(work.Time, lane);
        if (isStart && history?.BreakpointsOf(lane) is { LongestLag: > 0 and < double.PositiveInfinity } breakpoints)
        {
            schedule.Start(frame, time - breakpoints.LongestLag, time);
            for (Stop stop = schedule.Next(); stop.Time < time; stop = schedule.Next())
            {
                breakpoints.AddEarlier(stop.Time, time);
            }
        }

        isPaused[lane] = false;
        double clear = schedule.Start(frame, time, Math.Max(time, Lanes.Get(control->Limit, lane)));
        upcoming[lane] = clear > time ? new Stop(time, time, clear, IsSwitch: true) : schedule.Next();
    }

    private void Pass(int lane)
    {
        Breakpoints? breakpoints = history?.BreakpointsOf(lane);
        double time = Lanes.Get(work.Time, lane), start = Lanes.Get(work.Frame[ModelLayout.StartSlot], lane);
        while (true)
        {
            double reached = time + (Math.Abs(time) * StepSize.Rounding);
            Stop stop = upcoming[lane];
            if (stop.Before <= reached)
            {
                // Conditions are seen at the very time of a switch, and again when the run goes on: so a row at
                // t = 2 comes after 'when t >= 2' and before 'when t > 2'.
                isPaused[lane] = !isPaused[lane] && work.Layout.HasConditions && stop.After > stop.Time;
                if (isPaused[lane])
                {
                    time = Math.Max(time, stop.Time);
                    break;
                }

                upcoming[lane] = schedules![lane].Next();
                if (stop.IsSwitch && stop.Time > start)
                {
                    breakpoints?.Add(stop.Time, order: 1);
                }
            }
            else if (breakpoints?.Next.Before <= reached)
            {
                stop = breakpoints.Pass();
            }
            else
            {
                break;
            }

            if (stop.IsSwitch)
            {
                time = Math.Max(time, stop.After);
                Masks.Put(ref control->Stale, lane, true);
            }
        }

        Lanes.Set(ref work.Time, lane, time);
    }
}
