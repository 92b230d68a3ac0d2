using ModelLang.Runtime.Sweeping;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The measures of one run, over every jump and not just over the rows.</summary>
internal sealed class PathGauges(Measure[] measures)
{
    private readonly Gauge[] gauges = new Gauge[measures.Length];
    private double lastTime;

    /// <summary>Whether they need to see more than the end.</summary>
    public bool FollowJumps { get; } = measures.Any(measure => measure.Kind != MeasureKind.Final);

    public void Start(JumpRun run)
    {
        lastTime = run.Time;
        for (int i = 0; i < gauges.Length; i++)
        {
            double value = run.Read(measures[i].Quantity);
            gauges[i] = new Gauge { Last = value, Max = value, Min = value, ArgMax = lastTime };
        }
    }

    /// <param name="run">A run that has just changed.</param>
    /// <param name="isGradual">Whether the change was spread over the time since the last one.</param>
    public void Note(JumpRun run, bool isGradual)
    {
        double time = run.Time;
        for (int i = 0; i < gauges.Length; i++)
        {
            if (measures[i].Kind == MeasureKind.Final)
            {
                continue;
            }

            ref Gauge gauge = ref gauges[i];
            double value = run.Read(measures[i].Quantity);
            gauge.Integral += (time - lastTime) * (isGradual ? (gauge.Last + value) / 2 : gauge.Last);
            gauge.ArgMax = value > gauge.Max ? time : gauge.ArgMax;
            (gauge.Last, gauge.Max, gauge.Min) = (value, Math.Max(gauge.Max, value), Math.Min(gauge.Min, value));
        }

        lastTime = time;
    }

    public double Result(JumpRun run, int index) => measures[index].Kind switch
    {
        MeasureKind.Final => run.Read(measures[index].Quantity),
        MeasureKind.Max => gauges[index].Max,
        MeasureKind.Min => gauges[index].Min,
        MeasureKind.ArgMax => double.IsNaN(gauges[index].Max) ? double.NaN : gauges[index].ArgMax,
        _ => gauges[index].Integral,
    };

    private struct Gauge
    {
        public double Last, Max, Min, ArgMax, Integral;
    }
}
