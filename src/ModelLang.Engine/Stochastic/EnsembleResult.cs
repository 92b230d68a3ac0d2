using System.Collections.Immutable;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Stochastic;

/// <summary>Many stochastic runs, summed up at each time.</summary>
internal sealed record EnsembleResult
{
    public required double[] Times { get; init; }

    /// <summary>The levels of the quantiles, in increasing order.</summary>
    public required ImmutableArray<double> Levels { get; init; }

    public required ImmutableArray<ColumnSummary> Columns { get; init; }

    /// <summary>At each time, the share of the runs that are extinct.</summary>
    public required double[] Extinct { get; init; }

    /// <summary>What that means for this model, in a few words.</summary>
    public required string ExtinctMeans { get; init; }

    public required long Runs { get; init; }

    public required long Seed { get; init; }

    public required string Method { get; init; }

    public ImmutableArray<string> Remarks { get; init; } = [];

    public ImmutableArray<string> Warnings { get; init; } = [];
}

/// <summary>One column at each time. <paramref name="Zero"/> is the share of the runs in which it is 0.</summary>
internal sealed record ColumnSummary(
    string Name, double[] Mean, double[] Deviation, double[][] Quantiles, double[] Zero)
{
    public static ColumnSummary Of(string name, Distribution[] cells, ImmutableArray<double> levels) => new(
        name,
        Array.ConvertAll(cells, cell => cell.HasGaps ? double.NaN : cell.Mean),
        Array.ConvertAll(cells, cell => cell.HasGaps ? double.NaN : cell.Deviation),
        [.. levels.Select(level => Array.ConvertAll(cells, cell => cell.Quantile(level)))],
        Array.ConvertAll(cells, cell => cell.ShareAtZero));
}
