namespace ModelLang.Analysis.Fitting;

/// <summary>
/// Local searches from the given start and from seeded random ones, until several agree on the best fit.
/// Nothing here can prove that no better one exists.
/// </summary>
internal sealed class GlobalSearch(Objective objective, int seed)
{
    private const int UsualRestarts = 20, Agreeing = 4, Candidates = 8, MostHops = 50;

    /// <summary>The usual restarts stop after this much work, some seconds' worth.</summary>
    private const double Budget = 5e8;

    private readonly Random random = new(seed);
    private readonly LocalSearch rough = new(objective.Rough), fine = new(objective);
    private readonly List<SearchResult> results = [];

    /// <summary>Where each search ended, in order.</summary>
    public IReadOnlyList<SearchResult> Results => results;

    private FitTask Task => objective.Task;

    /// <summary>Whether two fits are equally good for any purpose.</summary>
    public static bool AreTied(FitPoint a, FitPoint b) =>
        Math.Abs(a.Cost - b.Cost) <= (1e-6 * Math.Min(a.Deviance, b.Deviance))
            + (100 * Math.Min(a.CostNoise, b.CostNoise));

    /// <summary>
    /// The best fit, or null if the model ran nowhere. A number of restarts, if given, is made in full.
    /// </summary>
    public SearchResult? Run(int? restarts)
    {
        SearchResult? best = null;
        for (int turn = 0; turn <= (restarts ?? UsualRestarts); turn++)
        {
            // The given start is used twice, since a search in stages often ends elsewhere.
            FitPoint? start = turn <= 1 ? objective.Rough.Start : Draw(turn);
            if (start is not null && Finish(rough.Approach(turn % 2 == 1 ? InStages(start) : start), best) is { } found)
            {
                results.Add(found);
                best = best is null || IsBetter(found, best) ? found : best;
            }

            if (restarts is null && best is not null
                && (objective.Work + objective.Rough.Work > Budget || IsConfirmed(best)))
            {
                break;
            }
        }

        for (int hop = 0; hop < MostHops && best is not null && Hop(best.Point) is { } better; hop++)
        {
            results.Add(best = better);
        }

        return best;
    }

    private static bool IsBetter(SearchResult found, SearchResult best) =>
        AreTied(found.Point, best.Point) ? found.Converged && !best.Converged : found.Point.Cost < best.Point.Cost;

    /// <summary>Refines a fit, to full accuracy only if it could rival the best.</summary>
    private SearchResult? Finish(FitPoint near, SearchResult? best)
    {
        near = rough.Refine(near).Point;
        double margin = Task.Likelihood == Likelihood.Gaussian ? best?.Point.Deviance ?? 0 : 10;
        return near.Cost > best?.Point.Cost + margin + (100 * near.CostNoise) ? new SearchResult(near, Converged: false)
            : objective.At(near.Values) is { } start ? fine.Refine(start)
            : null;
    }

    /// <summary>
    /// An unknown with no slope may still matter, as the day of a change does in discrete time. Tries it at other
    /// values, and returns a better fit if that gives one.
    /// </summary>
    private SearchResult? Hop(FitPoint best)
    {
        double[][] slopes = objective.Jacobian(best, _ => 1) ?? [];
        IEnumerable<FitPoint?> trials =
            from j in Enumerable.Range(0, slopes.Length)
            where slopes[j].All(slope => slope == 0)
            from side in (int[])[-1, 1]
            from size in Enumerable.Range(0, 24)
            let unknown = Task.Unknowns[j]
            let value = unknown.Clamp(best.Values[j] + (side * unknown.Scale(best.Values[j]) * Math.Pow(0.7, size)))
            select objective.At([.. best.Values[..j], value, .. best.Values[(j + 1)..]]);

        // The nearest steps are refitted too, since the other unknowns have adapted to this one.
        return trials.OfType<FitPoint>().Where(trial => !AreTied(trial, best)).DistinctBy(trial => trial.Cost)
            .OrderBy(trial => trial.Cost).Take(3).Select(fine.Refine)
            .FirstOrDefault(found => found.Point.Cost < best.Cost && !AreTied(found.Point, best));
    }

    // Searches also agree on a plateau, such as an epidemic that never starts, but each in a place of its own.
    private bool IsConfirmed(SearchResult best) => best.Converged && Agreeing <= results.Count(other =>
        AreTied(other.Point, best.Point) && other.Point.Values.Zip(best.Point.Values).Select((pair, j) =>
            Math.Abs(pair.First - pair.Second) / Task.Unknowns[j].Scale(pair.Second)).Max() < 1e-3);

    /// <summary>
    /// Fits ever more of the data, so that a wrong period is mended before it has lost a whole cycle.
    /// </summary>
    private FitPoint InStages(FitPoint start)
    {
        double[] times = [.. Task.Observations.Select(observation => observation.Time).Order()];
        FitPoint point = start;
        for (int count = Math.Max(times.Length / 16, (2 * Task.Unknowns.Length) + 1); count < times.Length; count *= 2)
        {
            point = rough.Approach(new FitPoint(objective.Rough.Task, point.Values, point.Predictions, times[count]));
        }

        var whole = new FitPoint(objective.Rough.Task, point.Values, point.Predictions, double.PositiveInfinity);
        return double.IsFinite(whole.Cost + whole.ResidualNoise) ? whole : start;
    }

    /// <summary>The best of a few random points, which lie farther from the given start with each turn.</summary>
    private FitPoint? Draw(int turn) => Enumerable.Range(0, Candidates)
        .Select(_ => objective.Rough.At(
            [.. Task.Unknowns.Select(unknown => Draw(unknown, decades: 1 + ((turn - 2) % 20 / 3.0)))]))
        .OfType<FitPoint>().MinBy(point => point.Cost);

    private double Draw(Unknown unknown, double decades)
    {
        double share = random.NextDouble(), factor = Math.Pow(10, decades * ((2 * share) - 1));
        double sign = unknown.Low >= 0 ? 1 : unknown.High <= 0 ? -1 : (2 * random.Next(2)) - 1;

        // A date or a phase is better moved by less than a factor of ten.
        factor = random.Next(4) == 0 ? 0.5 + share : factor;
        return unknown.Clamp(
            !double.IsFinite(unknown.High - unknown.Low) ? factor * (unknown.Start != 0 ? unknown.Start : sign)
            : unknown.Low > 0 ? unknown.Low * Math.Pow(unknown.High / unknown.Low, share)
            : unknown.Low + (share * (unknown.High - unknown.Low)));
    }
}
