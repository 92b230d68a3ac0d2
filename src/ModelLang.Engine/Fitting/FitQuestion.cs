using System.Collections.Immutable;
using ModelLang.Analysis.Fitting;
using ModelLang.Data;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Engine.Fitting;

/// <summary>Which values make a model fit data best, and how sure they are.</summary>
internal static class FitQuestion
{
    private const int CurvePoints = 400;

    /// <exception cref="TableException">The data are at fault.</exception>
    /// <exception cref="ArithmeticException">
    /// The model cannot be compared with the data anywhere that was tried.
    /// </exception>
    public static FitResult Answer(
        Workspace workspace, Table table, FitRequest request, CancellationToken cancellation = default)
    {
        var data = new FitData(workspace, table, request);
        var task = new FitTask(
            workspace.Runner,
            data.Settings,
            Unknowns.Of(workspace, data.Settings, request),
            [.. data.Columns.Select(match => match.Signal)],
            data.Observations,
            request.Likelihood)
        {
            Solver = request.Solver with
            {
                RelativeTolerance = request.Solver.RelativeTolerance ?? FitTask.DefaultTolerance,
            },
        };
        var objective = new Objective(task, cancellation);
        var search = new GlobalSearch(objective, request.Seed);
        SearchResult best = search.Run(request.Restarts) ?? throw new ArithmeticException(
            "the fit cannot start; try other starting values with --set. At the present ones, "
            + (objective.FirstFailure ?? objective.Rough.FirstFailure));
        var spread = new Spread(objective, best, request.Profile);
        FitPoint point = spread.Best.Point;
        RefuseImpossibleCounts(task, point);

        List<string> warnings = [.. FitWarnings.Of(task, data.Columns, spread, search.Results)];
        warnings.AddRange(FitWarnings.OfRun(task, point, cancellation));
        int parameters = task.Unknowns.Length + (task.Likelihood == Likelihood.Poisson ? 0 : 1);
        return new FitResult
        {
            Model = workspace.Staged.Name,
            Likelihood = task.Likelihood,
            Converged = spread.Best.Converged,
            Estimates = spread.Estimates,
            IsProfiled = request.Profile,
            Correlations = spread.Correlations,
            Unidentifiable = [.. task.Unknowns.Where((_, j) => spread.IsUndetermined(j)).Select(u => u.Name)],
            R0 = FittedR0.Of(workspace, task, spread, warnings, cancellation),
            Dispersion = task.Likelihood == Likelihood.NegativeBinomial ? point.Dispersion : null,
            Rss = task.Observations
                .Zip(point.Predictions, (o, fitted) => o.Weight * Math.Pow(o.Value - fitted, 2)).Sum(),
            LogLikelihood = point.LogLikelihood,
            Aic = 2 * (parameters - point.LogLikelihood),
            Columns = [.. data.Columns.Select((match, column) => Column(task, point, match, column, cancellation))],
            Start = new PreparedKernel<Scalar>(task.Model, task.At(point.Values)).Frame[ModelLayout.StartSlot].Value,
            Origin = data.Origin,
            UsedDifferences = objective.Sensitivities.UsedDifferences,
            Searches = search.Results.Count,
            AgreeingSearches = search.Results.Count(other => GlobalSearch.AreTied(other.Point, point)),
            Remarks = [.. data.Remarks],
            Warnings = [.. warnings],
        };
    }

    private static void RefuseImpossibleCounts(FitTask task, FitPoint point)
    {
        foreach ((Observation observation, double mean) in task.Observations.Zip(point.Predictions))
        {
            if (task.Likelihood != Likelihood.Gaussian && observation.Value > 0 && mean <= FitPoint.LeastMean)
            {
                throw new ArithmeticException(
                    $"even in the best fit found, '{task.Signals[observation.Signal].Name}' is 0 at "
                    + $"t = {observation.Time.Show()}, so the count of {observation.Value.Show()} there is impossible; "
                    + "start the run earlier with --from, or estimate an initial value");
            }
        }
    }

    private static FittedColumn Column(
        FitTask task, FitPoint point, ColumnMatch match, int column, CancellationToken cancellation)
    {
        int[] own =
            [.. Enumerable.Range(0, task.Observations.Length).Where(i => task.Observations[i].Signal == column)];
        ImmutableArray<double> times = [.. own.Select(i => task.Observations[i].Time)];
        ImmutableArray<double> fitted = [.. own.Select(i => point.Predictions[i])];
        return new FittedColumn(
            match.Column,
            match.Signal.Name,
            times,
            [.. own.Select(i => task.Observations[i].Value)],
            fitted,
            [.. own.Select(i => point.Residuals[i])],
            Curve(task with { Signals = [match.Signal] }, point, times, cancellation) ?? [.. times.Zip(fitted)]);
    }

    /// <summary>Null where the model has a value only at the observations.</summary>
    private static ImmutableArray<(double, double)>? Curve(
        FitTask task, FitPoint point, ImmutableArray<double> times, CancellationToken cancellation)
    {
        double[] grid = [.. Enumerable.Range(0, CurvePoints)
            .Select(i => times[0] + ((times[^1] - times[0]) * i / CurvePoints))
            .Select(time => task.Model.Layout.IsDiscrete ? Math.Round(time) : time).Union(times).Order()];
        task = task with { Observations = [.. grid.Select(time => new Observation(0, time, time, 0))] };
        try
        {
            return task.Signals[0].Reading == Reading.Value
                ? [.. grid.Zip(new Predictor(task, [], cancellation).Run(task.At(point.Values), [])[0])]
                : null;
        }
        catch (SolverException)
        {
            return null;
        }
    }
}
