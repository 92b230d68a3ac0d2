using System.Collections.Immutable;
using ModelLang.Analysis.Fitting;

namespace ModelLang.Engine.Fitting;

/// <summary>
/// The estimates with their errors and intervals. A search that did not converge gives none of those.
/// </summary>
internal sealed class Spread
{
    private const int MostRounds = 4;

    /// <summary>A profile can come upon a better fit, which then becomes <see cref="Best"/>.</summary>
    public Spread(Objective objective, SearchResult best, bool profiles)
    {
        for (int round = 1; ; round++)
        {
            (Best, Uncertainty) = (best, new Uncertainty(objective, best.Point));
            Profile? profile = profiles ? new Profile(objective, best.Point, Uncertainty) : null;
            Estimates = [.. objective.Task.Unknowns.Select((unknown, j) => Of(unknown, j, profile))];
            if (profile?.Better is not { } better)
            {
                return;
            }

            best = new LocalSearch(objective).Refine(better);
            best = best with { Converged = best.Converged && round < MostRounds };
        }
    }

    public SearchResult Best { get; }

    public Uncertainty Uncertainty { get; }

    public ImmutableArray<Estimate> Estimates { get; }

    public ImmutableArray<ImmutableArray<double>> Correlations => [.. Estimates.Select((_, i) => Estimates
        .Select((_, j) => Best.Converged ? Uncertainty.Correlation(i, j) : double.NaN).ToImmutableArray())];

    public bool IsUndetermined(int j) => Uncertainty.IsIdle(j) || Uncertainty.IsConfounded(j);

    private Estimate Of(Unknown unknown, int j, Profile? profile)
    {
        double value = Best.Point.Values[j], error = Best.Converged ? Uncertainty.StandardError(j) : double.NaN;
        return new Estimate(unknown.Name, value, error, End(-1), End(1));

        double End(int side) => !Best.Converged || IsUndetermined(j)
            ? double.NaN
            : profile?.End(j, side) ?? unknown.Clamp(value + (side * Uncertainty.Quantile * error));
    }
}
