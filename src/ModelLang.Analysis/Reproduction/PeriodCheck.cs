using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Reproduction;

/// <summary>
/// Assumption A2: compares a model's functions a whole number of periods apart, at a state with nothing special about
/// it, and at times that include each stretch between two switches.
/// </summary>
internal sealed class PeriodCheck
{
    private const int SpreadTimes = 12;

    private readonly CompiledModel model;
    private readonly Linearization kernel;
    private readonly double period;
    private readonly int[] events, turnsAhead;
    private readonly double[] times;

    /// <param name="model">The model.</param>
    /// <param name="kernel">It, at the settings to check.</param>
    /// <param name="period">What is claimed.</param>
    /// <param name="events">The events that repeat.</param>
    /// <param name="thorough">
    /// Whether to look also at the next period's switches, and far ahead for a late change.
    /// </param>
    /// <exception cref="AssumptionException">The period is no usable number.</exception>
    public PeriodCheck(CompiledModel model, Linearization kernel, double period, int[] events, bool thorough)
    {
        (this.model, this.kernel, this.period, this.events) = (model, kernel, period, events);
        bool isDiscrete = model.Layout.IsDiscrete;
        if (!(period > 0 && double.IsFinite(period)) || (isDiscrete && !double.IsInteger(period)))
        {
            throw new AssumptionException(Breach.WrongPeriod, InvasionModel.None, FormattableString.Invariant(
                $"it is {period}, and must be a positive {(isDiscrete ? "whole " : "")}number"));
        }

        double start = kernel.Frame[ModelLayout.StartSlot];
        Stretches = Timeline.Of(model, kernel.Frame, events, start, start + period);
        Times = times = [.. TimesOf(Stretches)];
        turnsAhead = thorough ? [1, 1009] : [1];
        if (thorough && !isDiscrete && model.Layout.TimeSwitches.Total > 0)
        {
            times = [.. times, .. TimesOf(Timeline.Of(model, kernel.Frame, [], start + period, start + (2 * period)))
                .Select(t => t - period)];
        }
    }

    /// <summary>The first period.</summary>
    public List<Stretch> Stretches { get; }

    /// <summary>Times within it, off the switches.</summary>
    public double[] Times { get; }

    public IEnumerable<(int Event, double Time)> Firings =>
        Stretches.SelectMany(stretch => stretch.Events.Select(index => (index, stretch.To)));

    /// <summary>
    /// A state like this one with every entry different and none 0, so that no term vanishes by chance.
    /// </summary>
    public static double[] Generic(double[] state)
    {
        // What was 0 stays small, so that a rate such as 1 − I − R keeps its sign.
        double least =
            state.Where(value => value != 0 && double.IsFinite(value)).Select(Math.Abs).DefaultIfEmpty(1).Min();
        return [.. state.Select((value, i) =>
            value == 0 ? least * (0.02 + (0.01 * Math.Sin(i))) : value * (0.9 + (0.05 * Math.Sin(i))))];
    }

    /// <summary>Requires the rates of some states, and the events, to repeat.</summary>
    /// <exception cref="AssumptionException">They do not.</exception>
    public void Require(int[] rows, double[] state)
    {
        (double First, double Interval)[] repeats = events.Length == 0 ? [] : Timeline.Repeats(model, kernel.Frame);
        foreach (int index in events)
        {
            double turns = period / repeats[index].Interval;
            if (Math.Abs(turns - Math.Round(turns)) > 1e-9 * turns)
            {
                throw new AssumptionException(Breach.WrongPeriod, InvasionModel.None, FormattableString.Invariant(
                    $"the period {period:G8} is no multiple of this event's interval, {repeats[index].Interval:G8}"))
                { Event = index };
            }
        }

        Require(KernelMethod.Rates, InvasionModel.None, rows, state);
        foreach (IGrouping<int, double> firings in Firings.GroupBy(firing => firing.Event, firing => firing.Time))
        {
            Compare(KernelMethod.Fire, firings.Key, [.. firings], rows, state);
        }
    }

    /// <summary>Requires one function to repeat.</summary>
    public void Require(KernelMethod method, int index, int[] rows, double[] state) =>
        Compare(method, index, times, rows, state);

    // Irrational shares, so that no time falls on a switch or on a zero of the difference between two rhythms.
    private IEnumerable<double> TimesOf(List<Stretch> stretches) => model.Layout.IsDiscrete
        ? stretches.Select(stretch => stretch.From)
        : stretches.Where(stretch => stretch.To - stretch.From > 1e-9 * period)
            .SelectMany(stretch => Enumerable
                .Range(1, 1 + (int)(SpreadTimes * (stretch.To - stretch.From) / period))
                .Select(k => stretch.From + ((stretch.To - stretch.From) * (k * 0.6180339887 % 1))));

    private void Compare(KernelMethod method, int index, double[] at, int[] rows, double[] state)
    {
        kernel.Event = index;
        double[] result = new double[state.Length];
        double[][] first = Array.ConvertAll(at, time =>
        {
            kernel.Evaluate(method, time, state, result);
            return Array.ConvertAll(rows, row => result[row]);
        });
        double[] allowed = [.. rows.Select((_, i) =>
        {
            (double low, double high) = (first.Min(values => values[i]), first.Max(values => values[i]));
            return (1e-6 * (high - low)) + (1e-11 * Math.Max(high, -low));
        })];
        foreach ((int turns, int k) in turnsAhead.SelectMany(turns => at.Select((_, k) => (turns, k))))
        {
            double later = at[k] + (turns * period);
            kernel.Evaluate(method, later, state, result);
            for (int i = 0; i < rows.Length; i++)
            {
                bool endsEarly = double.IsNaN(result[rows[i]]) && kernel.Fault is not null;
                if (endsEarly || Math.Abs(result[rows[i]] - first[k][i]) > turns * allowed[i])
                {
                    string evidence = endsEarly
                        ? "a data series ends, unless its fourth argument is 'repeat'"
                        : FormattableString.Invariant($"this differs between t = {at[k]:G6} and t = {later:G9}");
                    throw new AssumptionException(Breach.WrongPeriod, rows[i], evidence)
                    { Event = index, Time = at[k], Value = later, State = state };
                }
            }
        }
    }
}
