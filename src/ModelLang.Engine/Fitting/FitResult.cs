using System.Collections.Immutable;

namespace ModelLang.Engine.Fitting;

/// <summary>A number with its standard error and 95% interval. What could not be found is NaN.</summary>
internal sealed record Estimate(string Name, double Value, double StandardError, double Low, double High);

/// <summary>One column of data beside the model.</summary>
/// <param name="Column">Its heading.</param>
/// <param name="Target">What it observes.</param>
/// <param name="Times">The times of its numbers; gaps are left out.</param>
/// <param name="Observed">Its numbers.</param>
/// <param name="Fitted">The model's.</param>
/// <param name="Residuals">Weighted differences for least squares, and deviance residuals for counts.</param>
/// <param name="Curve">The model for drawing, between the observations too.</param>
internal sealed record FittedColumn(
    string Column,
    string Target,
    ImmutableArray<double> Times,
    ImmutableArray<double> Observed,
    ImmutableArray<double> Fitted,
    ImmutableArray<double> Residuals,
    ImmutableArray<(double Time, double Value)> Curve);

/// <summary>The best fit that was found.</summary>
internal sealed record FitResult
{
    public required string Model { get; init; }

    public required Likelihood Likelihood { get; init; }

    /// <summary>If false, the estimates are only where the search stopped, and have no errors or intervals.</summary>
    public required bool Converged { get; init; }

    public required ImmutableArray<Estimate> Estimates { get; init; }

    /// <summary>
    /// Whether the estimates' intervals come from the profile likelihood, and not from standard errors.
    /// </summary>
    public required bool IsProfiled { get; init; }

    public required ImmutableArray<ImmutableArray<double>> Correlations { get; init; }

    /// <summary>The estimates that the data do not determine.</summary>
    public required ImmutableArray<string> Unidentifiable { get; init; }

    /// <summary>Null if the model names no infected states, or has no R0 at the estimates.</summary>
    public required Estimate? R0 { get; init; }

    /// <summary>The k of a negative binomial likelihood.</summary>
    public required double? Dispersion { get; init; }

    /// <summary>The sum of the squared differences between data and model, each times its weight.</summary>
    public required double Rss { get; init; }

    public required double LogLikelihood { get; init; }

    /// <summary>It counts the variance of least squares, or the dispersion, as a parameter.</summary>
    public required double Aic { get; init; }

    public required ImmutableArray<FittedColumn> Columns { get; init; }

    /// <summary>The time at which the fitted run starts.</summary>
    public required double Start { get; init; }

    /// <summary>The date of time 0, if the data have dates.</summary>
    public required DateTime? Origin { get; init; }

    public required bool UsedDifferences { get; init; }

    public required int Searches { get; init; }

    /// <summary>How many searches ended at a fit as good as this.</summary>
    public required int AgreeingSearches { get; init; }

    /// <summary>Sentences on how the data were read.</summary>
    public required ImmutableArray<string> Remarks { get; init; }

    /// <summary>Reasons to doubt the numbers.</summary>
    public required ImmutableArray<string> Warnings { get; init; }

    public int ObservationCount => Columns.Sum(column => column.Times.Length);
}
