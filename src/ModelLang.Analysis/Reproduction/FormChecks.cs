using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Reproduction;

/// <summary>
/// The assumptions that must hold at every state, checked at one with nothing special about it, and at times that
/// include each stretch between two switches.
/// </summary>
internal sealed class FormChecks(DiseaseFreeSolution solution, List<Stretch>? timeline)
{
    private const int SpreadTimes = 12;

    private readonly InvasionModel model = solution.Model;
    private readonly Linearization kernel = solution.Kernel;
    private readonly double[] generic = Generic(solution.Start);

    private double[] Times => field ??= timeline is null ? [solution.Time] : [.. TimesOf(timeline)];

    /// <summary>A3 and A5.</summary>
    public void RequireNoSpontaneousInfection()
    {
        double[] clean = [.. generic], seeded = new double[generic.Length];
        Array.ForEach(model.Infected, i => (clean[i], seeded[i]) = (0, generic[i]));
        double[] value = new double[generic.Length], scale = new double[generic.Length];
        foreach ((KernelMethod method, int index, double time) in Times.Select(time => (KernelMethod.Rates, InvasionModel.None, time))
            .Concat(Firings().Select(firing => (KernelMethod.Fire, firing.Event, firing.Time))))
        {
            kernel.Event = index;
            kernel.Evaluate(method, time, clean, value);
            foreach (int row in model.Infected.Where(row => Math.Abs(value[row]) > 0))
            {
                kernel.Derivative(method, time, clean, seeded, scale);
                if (!(Math.Abs(value[row]) <= 1e-14 * Math.Abs(scale[row])))
                {
                    throw new AssumptionException(Breach.Spontaneous, row) { Event = index, Value = value[row], Time = time, State = clean };
                }
            }
        }
    }

    /// <summary>A2. A thorough check also looks at the next period's switches, and far ahead for a late change.</summary>
    public void RequirePeriod(bool thorough)
    {
        if (!model.IsPeriodic)
        {
            return;
        }

        double period = solution.Period;
        (double First, double Interval)[] repeats = model.Repeating.Length == 0 ? [] : Timeline.Repeats(model.Compiled, kernel.Frame);
        foreach (int index in model.Repeating)
        {
            double turns = period / repeats[index].Interval;
            if (Math.Abs(turns - Math.Round(turns)) > 1e-9 * turns)
            {
                throw new AssumptionException(Breach.WrongPeriod, InvasionModel.None, FormattableString.Invariant(
                    $"the period {period:G8} is no multiple of this event's interval, {repeats[index].Interval:G8}"))
                { Event = index };
            }
        }

        bool switches = thorough && !model.IsDiscrete && kernel.Layout.TimeSwitches.Total > 0;
        double[] times = switches ? [.. Times, .. TimesOf(solution.TimelineFrom(solution.Time + period)).Select(t => t - period)] : Times;
        int[] turnsAhead = thorough ? [1, 1009] : [1];
        Compare(KernelMethod.NewInfections, InvasionModel.None, times, turnsAhead, model.Infected);
        Compare(KernelMethod.Rates, InvasionModel.None, times, turnsAhead, [.. model.Infected, .. model.Settling.States]);
        foreach (IGrouping<int, double> firings in Firings().GroupBy(firing => firing.Event, firing => firing.Time))
        {
            Compare(KernelMethod.Fire, firings.Key, [.. firings], turnsAhead, [.. model.Infected, .. model.Settling.States]);
        }

        if (model.PinsUseTime)
        {
            Compare(KernelMethod.Fire, model.PinEvent, times, turnsAhead, model.Pinned);
        }
    }

    // Small enough beside the population that a rate such as 1 − I − R keeps its sign.
    private static double[] Generic(double[] start)
    {
        double typical = start.Where(value => value != 0 && double.IsFinite(value)).Select(Math.Abs).DefaultIfEmpty(1).Min();
        return [.. start.Select((value, i) => value == 0 ? typical * (0.02 + (0.01 * Math.Sin(i))) : value * (0.9 + (0.05 * Math.Sin(i))))];
    }

    private IEnumerable<(int Event, double Time)> Firings() =>
        (timeline ?? []).SelectMany(stretch => stretch.Events.Select(index => (index, stretch.To)));

    // Irrational shares, so that no time falls on a switch or on a zero of the difference between two rhythms.
    private IEnumerable<double> TimesOf(List<Stretch> stretches) => model.IsDiscrete
        ? stretches.Select(stretch => stretch.From)
        : stretches.Where(stretch => stretch.To - stretch.From > 1e-9 * solution.Period)
            .SelectMany(stretch => Enumerable
                .Range(1, 1 + (int)(SpreadTimes * (stretch.To - stretch.From) / solution.Period))
                .Select(k => stretch.From + ((stretch.To - stretch.From) * (k * 0.6180339887 % 1))));

    private void Compare(KernelMethod method, int index, double[] times, int[] turnsAhead, int[] rows)
    {
        kernel.Event = index;
        double[] result = new double[generic.Length];
        double[][] first = Array.ConvertAll(times, At);
        double[] low = [.. rows.Select(row => first.Min(values => values[row]))];
        double[] high = [.. rows.Select(row => first.Max(values => values[row]))];
        foreach (int turns in turnsAhead)
        {
            for (int k = 0; k < times.Length; k++)
            {
                double later = times[k] + (turns * solution.Period);
                kernel.Evaluate(method, later, generic, result);
                for (int i = 0; i < rows.Length; i++)
                {
                    double allowed = turns * ((1e-6 * (high[i] - low[i])) + (1e-12 * Math.Max(high[i], -low[i])));
                    if (Math.Abs(result[rows[i]] - first[k][rows[i]]) > allowed
                        || (double.IsNaN(result[rows[i]]) && kernel.Fault is not null))
                    {
                        throw new AssumptionException(Breach.WrongPeriod, rows[i], kernel.Fault is string fault
                            ? $"{fault.TrimEnd('.')}"
                            : FormattableString.Invariant($"this differs between t = {times[k]:G6} and t = {later:G9}"))
                        { Event = index, Time = times[k], Value = later, State = generic };
                    }
                }
            }
        }

        double[] At(double time)
        {
            kernel.Evaluate(method, time, generic, result);
            return [.. result];
        }
    }
}
