using MathNet.Numerics.Distributions;
using ModelLang.Analysis.Fitting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;

namespace ModelLang.Engine.Fitting;

/// <summary>The reasons to doubt a fit, each with what to do about it.</summary>
internal static class FitWarnings
{
    /// <summary>
    /// Least squares pools columns whose residuals differ in size by up to this factor without comment.
    /// </summary>
    private const double UnevenColumns = 5;

    public static IEnumerable<string> Of(
        FitTask task, ColumnMatch[] columns, Spread spread, IReadOnlyList<SearchResult> searches) =>
        spread.Best.Converged
            ? [.. OfIdentity(task, spread), .. OfEstimates(task, spread), .. OfRivals(task, spread, searches),
                .. OfScatter(task, columns, spread)]
            : OfIdentity(task, spread);

    /// <summary>About the compartments that go negative in the run at the estimates.</summary>
    public static IEnumerable<string> OfRun(FitTask task, FitPoint point, CancellationToken cancellation)
    {
        if (task.Model.Layout.Compartments is null)
        {
            return [];
        }

        double end = task.Observations.Max(observation => observation.Time);
        Settings settings = task.At(point.Values).With(ModelLayout.EndSlot, end);
        try
        {
            var run = new Simulation(task.Model, settings, task.Solver, cancellation);
            run.AdvanceTo(end);
            return run.Warnings.Select(warning => $"at these estimates, {warning}");
        }
        catch (SolverException failure)
        {
            return [$"a plain run at these estimates fails: {failure.Message}"];
        }
    }

    private static string[] Names(FitTask task, Func<int, bool> holds) =>
        [.. task.Unknowns.Where((_, j) => holds(j)).Select(unknown => $"'{unknown.Name}'")];

    private static string List(string[] names) =>
        names.Length == 1 ? names[0] : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    private static IEnumerable<string> OfIdentity(FitTask task, Spread spread)
    {
        if (Names(task, spread.Uncertainty.IsConfounded) is [_, ..] confounded)
        {
            yield return $"{List(confounded)} are not identifiable: the data cannot tell them apart, so other "
                + "values fit as well and there is no standard error. Fix one with --set and leave it out of "
                + "--estimate, or add data";
        }

        foreach (string idle in Names(task, spread.Uncertainty.IsIdle))
        {
            yield return $"{idle} is not identifiable: a small change in it alters nothing that was observed, "
                + "so other values fit as well and there is no standard error";
        }
    }

    private static IEnumerable<string> OfEstimates(FitTask task, Spread spread)
    {
        foreach ((int j, Estimate estimate) in
            spread.Estimates.Index().Where(item => !spread.IsUndetermined(item.Index)))
        {
            if (spread.Uncertainty.IsOnBound[j])
            {
                yield return $"'{estimate.Name}' ended on its bound of {estimate.Value.Show()}, so it has no standard "
                    + "error, and the other standard errors take it as known";
            }
            else if (estimate.Value < 0 && task.Unknowns[j].Start > 0
                && task.Unknowns[j].Low == double.NegativeInfinity)
            {
                yield return $"'{estimate.Name}' became negative; if it cannot be, add --bounds {estimate.Name}=0:";
            }
            else if (double.IsFinite(estimate.StandardError) && double.IsNaN(estimate.Low + estimate.High))
            {
                yield return $"the profile of '{estimate.Name}' could not be followed to both ends; --bounds may help";
            }
        }

        if (Names(task, j => spread.Estimates[j].StandardError > Math.Abs(spread.Estimates[j].Value)
            && task.Unknowns[j].Start != 0) is [_, ..] vague)
        {
            yield return $"the data barely identify {List(vague)}: the standard error is larger than the estimate, "
                + "and only a profile interval (--profile) can be trusted";
        }

        if (double.IsNaN(spread.Uncertainty.Variance))
        {
            yield return "there are no more observations than estimates, so there are no standard errors";
        }
    }

    private static IEnumerable<string> OfRivals(FitTask task, Spread spread, IReadOnlyList<SearchResult> searches)
    {
        FitPoint best = spread.Best.Point;
        double limit = best.Cost + (Math.Pow(spread.Uncertainty.Quantile, 2) * spread.Uncertainty.Variance);
        return searches.Where(search => search.Converged).Select(search => search.Point)
            .Where(other => (other.Cost < limit || GlobalSearch.AreTied(other, best)) && Differences(other).Any())
            .OrderBy(other => other.Cost).Take(1)
            .Select(other => "another fit is "
                + (GlobalSearch.AreTied(other, best) ? "just as good" : "not significantly worse")
                + $", with {string.Join(", ", Differences(other))}; the intervals do not cover it, "
                + "and --bounds can choose between them");

        IEnumerable<string> Differences(FitPoint other) =>
            from j in Enumerable.Range(0, other.Values.Length)
            let estimate = spread.Estimates[j]
            let value = other.Values[j]
            where value < estimate.Low || value > estimate.High
            where Math.Abs(value - estimate.Value) > 1e-3 * Math.Abs(value) + (1e-9 * task.Unknowns[j].Scale(value))
            select $"{estimate.Name} = {value.Show(4)}";
    }

    private static IEnumerable<string> OfScatter(FitTask task, ColumnMatch[] columns, Spread spread)
    {
        FitPoint best = spread.Best.Point;
        int freedom = spread.Uncertainty.DegreesOfFreedom;
        if (task.Likelihood == Likelihood.Poisson && freedom > 0 && best.Deviance > 1.5 * freedom
            && ChiSquared.CDF(freedom, best.Deviance) > 0.99)
        {
            yield return $"the counts scatter more than Poisson counts do (deviance {best.Deviance.Show(3)} on "
                + $"{freedom} degrees of freedom), so the intervals are too narrow; "
                + "try --likelihood negative-binomial";
        }

        (string Name, double Size)[] sizes = [.. columns.Select((match, column) => (match.Column, Math.Sqrt(
            best.Residuals.Where((_, i) => task.Observations[i].Signal == column).Average(r => r * r))))
                .OrderBy(c => c.Item2)];
        if (task.Likelihood == Likelihood.Gaussian && sizes[^1].Size > UnevenColumns * sizes[0].Size
            && sizes[^1].Size > 1000 * best.ResidualNoise)
        {
            yield return $"the residuals of '{sizes[^1].Name}' are far larger than those of '{sizes[0].Name}' "
                + $"({sizes[^1].Size.Show(3)} against {sizes[0].Size.Show(3)}), but least squares takes their "
                + "errors as equal; give each column a --weight of 1 over its variance";
        }
    }
}
