using ModelLang.Engine.Stochastic;

namespace ModelLang;

/// <summary>
/// Stochastic runs, summed up. Each array has one value for each time, and each dictionary one for each column.
/// </summary>
public sealed class StochasticAnswer : Answer
{
    internal StochasticAnswer(EnsembleResult result)
        : base(result.Remarks, result.Warnings)
    {
        (Times, Extinct) = (result.Times, result.Extinct);
        Mean = Each(column => column.Mean);
        StandardDeviation = Each(column => column.Deviation);
        Zero = Each(column => column.Zero);
        Quantiles = result.Levels.Index()
            .ToDictionary(level => level.Item, level => Each(column => column.Quantiles[level.Index]));

        IReadOnlyDictionary<string, double[]> Each(Func<ColumnSummary, double[]> part) =>
            ByName(result.Columns.Select(column => (column.Name, part(column))));
    }

    /// <summary>The time of each row.</summary>
    public double[] Times { get; }

    /// <summary>The mean over the runs. Of a single run, this is the run.</summary>
    public IReadOnlyDictionary<string, double[]> Mean { get; }

    /// <summary>The spread of the runs, not the error of their mean. NaN for a single run.</summary>
    public IReadOnlyDictionary<string, double[]> StandardDeviation { get; }

    /// <summary>By level, as in <c>Quantiles[0.5]["I"]</c>.</summary>
    public IReadOnlyDictionary<double, IReadOnlyDictionary<string, double[]>> Quantiles { get; }

    /// <summary>The share of the runs in which a column is 0.</summary>
    public IReadOnlyDictionary<string, double[]> Zero { get; }

    /// <summary>
    /// The share of the runs with no infected left; without an <c>infected</c> statement, with nobody left.
    /// </summary>
    public double[] Extinct { get; }
}
