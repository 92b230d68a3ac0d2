using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Timing;

namespace ModelLang.Analysis.Periodic;

/// <summary>A time with no switch and no hidden pulse, and the events that follow it. It may have no length.</summary>
internal sealed record Stretch(double From, double To, int[] Events);

/// <summary>Cuts a span of time at the switches, the pulses and the repeating events of a model.</summary>
internal static class Timeline
{
    private const int MaxStretches = 200_000;

    /// <summary>
    /// An event at the very start belongs to the span before, so a state at the start is the one after it. Events
    /// repeat from before the start as well, however late they begin. A map has one stretch for each step.
    /// </summary>
    public static List<Stretch> Of(
        CompiledModel model, ReadOnlySpan<double> frame, IReadOnlyList<int> events, double from, double to)
    {
        double slack = 1e-13 * Math.Max(Math.Abs(from), Math.Abs(to));
        var firings = new Queue<(double Time, int Event)>(Firings(model, frame, events, from + slack, to + slack));
        var stretches = new List<Stretch>();
        if (model.Layout.IsDiscrete)
        {
            for (double t = from; t < to - 0.5; t++)
            {
                Add(t, t + 1);
            }

            return stretches;
        }

        SwitchSchedule? schedule = SwitchSchedule.IsNeeded(model.Layout) ? new(model) : null;
        double start = schedule?.Start(frame, from, to) ?? from;
        for (Stop stop = schedule?.Next() ?? Stop.None; start < to; stop = schedule?.Next() ?? Stop.None)
        {
            double end = Math.Min(stop.Before, to);
            while (firings.TryPeek(out (double Time, int Event) next) && next.Time < end - slack)
            {
                Add(start, Math.Max(start, next.Time));
                start = stretches[^1].To;
            }

            Add(start, Math.Max(start, end));
            start = stop.After;
        }

        if (firings.Count > 0)
        {
            stretches.Add(new Stretch(to, to, [.. firings.Select(firing => firing.Event)]));
        }

        return stretches;

        void Add(double begin, double end)
        {
            var due = new List<int>();
            while (firings.TryPeek(out (double Time, int Event) next) && next.Time <= end + slack)
            {
                due.Add(firings.Dequeue().Event);
            }

            stretches.Add(stretches.Count < MaxStretches ? new Stretch(begin, end, [.. due.Order()]) : throw TooFine());
        }
    }

    /// <summary>The first time and the interval of each event.</summary>
    public static unsafe (double First, double Interval)[] Repeats(CompiledModel model, ReadOnlySpan<double> frame)
    {
        double[] times = new double[2 * model.Layout.Events.Length];
        fixed (double* p = frame.ToArray(), result = times)
        {
            model.CreateKernel<Scalar>().EventTimes((Scalar*)p, (Scalar*)result);
        }

        return [.. times.Chunk(2).Select(pair => (pair[0], pair[1]))];
    }

    private static List<(double Time, int Event)> Firings(
        CompiledModel model, ReadOnlySpan<double> frame, IReadOnlyList<int> events, double after, double until)
    {
        var firings = new List<(double Time, int Event)>();
        (double First, double Interval)[] repeats = events.Count == 0 ? [] : Repeats(model, frame);
        foreach (int index in events)
        {
            (double first, double interval) = repeats[index];
            if (!(interval > 0) || (until - after) / interval > MaxStretches)
            {
                throw interval > 0 ? TooFine() : new ArithmeticException(
                    $"the interval of {model.Layout.Events[index]} must be a positive number");
            }

            for (double turn = Math.Floor((after - first) / interval) + 1; first + (turn * interval) <= until; turn++)
            {
                firings.Add((first + (turn * interval), index));
            }
        }

        firings.Sort();
        return firings;
    }

    private static ArithmeticException TooFine() => new(
        $"one period has more than {MaxStretches:N0} steps, switches or events; declare the shortest period, or "
        + "average the fastest rhythm");
}
