using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;
using ModelLang.Runtime.Timing;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The events of a stochastic run. They fire by the rules of <see cref="Events{V}"/>.</summary>
internal sealed unsafe class JumpEvents(Population population, LoadedKernel loaded)
{
    private const int MostRounds = 100;

    /// <summary>So few times in a stretch are tried one by one, to find even <c>t == 5</c>.</summary>
    private const int FewTimes = 16;

    private readonly ModelLayout layout = population.Model.Layout;
    private readonly Record[] records = new Record[population.Model.Layout.Events.Length];
    private readonly AlignedArray<Scalar> values = new(2 * population.Model.Layout.Events.Length);
    private readonly AlignedArray<Interval> truths = new(population.Model.Layout.Events.Length);
    private readonly AlignedArray<double> assigned = new(population.Counts.Length);
    private double span;

    /// <summary>The next time of a timed event.</summary>
    public double Next { get; private set; }

    public void Start(double end)
    {
        double start = population.Clock.Time;
        span = end - start;
        loaded.Kernel.EventTimes(loaded.Frame, values.Pointer);
        for (int index = 0; index < records.Length; index++)
        {
            double first = values.Pointer[2 * index].Value, interval = values.Pointer[(2 * index) + 1].Value;
            bool repeats = !double.IsNaN(interval);
            if (double.IsNaN(first) && (repeats || !layout.HasConditions))
            {
                throw Failures.BadEventTime(layout.Events[index], start);
            }

            if (interval <= 1e-12 * Math.Max(Math.Abs(start), Math.Abs(end)))
            {
                throw Failures.BadInterval(layout.Events[index], interval, start);
            }

            double earliest = start - Slack(start, first);
            double turn = repeats ? Math.Max(Math.Ceiling((earliest - first) / interval), 0) : 0;
            records[index] = new Record
            {
                First = first,
                Interval = repeats ? interval : double.PositiveInfinity,
                Turn = turn,
                Next = turn > 0 ? first + (turn * interval) : first >= earliest ? first : double.PositiveInfinity,
            };
        }
    }

    /// <summary>Fires what is due now, in file order, and what that sets off.</summary>
    public void Fire()
    {
        double now = population.Clock.Time;
        int triggered = 0;
        Watch();
        Next = double.PositiveInfinity;
        for (int index = 0; index < records.Length; index++)
        {
            ref Record e = ref records[index];
            bool isDue = e.Next <= now + Slack(now, e.First);
            if (!isDue && !e.IsPending)
            {
                Next = Math.Min(Next, e.Next);
                continue;
            }

            if (!isDue && ++triggered > MostRounds * records.Length)
            {
                throw Failures.EventsPileUp(layout.Events[index], now);
            }

            Assign(index, isDue && !layout.IsDiscrete ? e.Next : now);
            (e.IsPending, e.Next) = (false, isDue ? e.First + (++e.Turn * e.Interval) : e.Next);
            Watch();

            // It may have set off an earlier one.
            (index, Next) = (-1, double.PositiveInfinity);
        }
    }

    /// <summary>
    /// The first time up to a limit at which a condition changes while the counts stay; else infinity.
    /// </summary>
    public double FirstChange(double limit)
    {
        double start = population.Clock.Time;
        var stride = new Stride(span, double.PositiveInfinity);
        loaded.WidenState(population.Counts);
        while (start < limit)
        {
            double end = stride.End(start, limit);
            if (StayAsTheyAre(new Interval(start, end)))
            {
                stride.Lengthen(start, end);
                start = end;
            }
            else if (!stride.Shorten(start, end))
            {
                population.Spend(1);
                for (int tried = 1; start < end; tried++)
                {
                    start = tried < FewTimes ? Math.BitIncrement(start) : end;
                    if (DifferAt(start))
                    {
                        return start;
                    }
                }
            }
        }

        // Bounds pass over times at which a condition is undefined.
        return DifferAt(limit) ? limit : double.PositiveInfinity;
    }

    private static double Slack(double time, double first) =>
        (Math.Abs(time) + (double.IsFinite(first) ? Math.Abs(first) : 0)) * StepSize.Rounding;

    private bool StayAsTheyAre(Interval times)
    {
        loaded.Wide!.Conditions(times, loaded.WideState, loaded.WideFrame, truths.Pointer);
        for (int index = 0; index < records.Length; index++)
        {
            Interval truth = truths.Pointer[index];
            if (records[index].Holds ? truth.Contains(0) : truth.Magnitude > 0)
            {
                return false;
            }
        }

        return true;
    }

    private bool DifferAt(double time)
    {
        loaded.Kernel.Conditions(new Scalar(time), population.State, loaded.Frame, values.Pointer);
        for (int index = 0; index < records.Length; index++)
        {
            if (values.Pointer[index].Value != 0 != records[index].Holds)
            {
                return true;
            }
        }

        return false;
    }

    private void Watch()
    {
        if (!layout.HasConditions)
        {
            return;
        }

        double now = population.Clock.Time;
        loaded.Kernel.Conditions(new Scalar(now), population.State, loaded.Frame, values.Pointer);
        for (int index = 0; index < records.Length; index++)
        {
            double truth = values.Pointer[index].Value;
            if (double.IsNaN(truth))
            {
                string fault = loaded.Kernel.Fault ?? "it is not a number; look for 0/0 in it";
                throw Failures.BadCondition(layout.Events[index], now, fault);
            }

            records[index].IsPending |= truth != 0 && !records[index].Holds;
            records[index].Holds = truth != 0;
        }
    }

    private void Assign(int index, double time)
    {
        Span<double> counts = population.Counts, next = assigned.Span;
        counts.CopyTo(next);
        loaded.Kernel.Fault = null;
        loaded.Kernel.Fire(index, new Scalar(time), population.State, loaded.Frame, (Scalar*)assigned.Pointer);
        for (int state = 0; state < counts.Length; state++)
        {
            double value = next[state];
            counts[state] = population.Model.Network.IsCount[state] ? Population.AsCount(value) : value;
            if (!double.IsFinite(counts[state]))
            {
                (string what, string name) = (layout.Events[index], population.Model.NameOf(state));
                throw double.IsFinite(value)
                    ? JumpFailures.BadAssignedCount(what, name, value, time)
                    : Failures.BadAssignment(what, name, value, time, loaded.Kernel.Fault);
            }
        }

        population.IsStale = true;
        population.Spend(1);
    }

    private struct Record
    {
        public double First, Interval, Turn, Next;
        public bool Holds, IsPending;
    }
}
