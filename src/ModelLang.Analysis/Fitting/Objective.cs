namespace ModelLang.Analysis.Fitting;

/// <summary>
/// The fit as a function of the unknowns. Where the model cannot be run there is no point, and no error.
/// </summary>
internal sealed class Objective
{
    /// <summary>A mean count this far below 0, beside the largest prediction, is not rounding error.</summary>
    private const double NegativeCount = 1e-8;

    private const double RoughTolerance = 1e-7;

    private readonly Predictor plain;
    private readonly CancellationToken cancellation;

    public Objective(FitTask task, CancellationToken cancellation)
    {
        (Task, this.cancellation) = (task, cancellation);
        plain = new Predictor(task, [], cancellation);
        Sensitivities = new Sensitivities(task, plain, cancellation);
        Start = At(task.Start);

        // Wild trial values can make a run endless, and are no loss.
        long limit = Start is null ? 200_000 : 20_000 + (50 * plain.Steps);
        plain.LimitSteps(limit);
        Sensitivities.Forward?.LimitSteps(2 * limit);
    }

    public FitTask Task { get; }

    /// <summary>
    /// The same at a loose tolerance, which is several times quicker and is enough far from a minimum.
    /// </summary>
    public Objective Rough => field ??= Task.IsExact || Task.Solver.Relative >= RoughTolerance
        ? this
        : new Objective(Task with { Solver = Task.Solver with { RelativeTolerance = RoughTolerance } }, cancellation);

    public Sensitivities Sensitivities { get; }

    public FitPoint? Start { get; }

    /// <summary>Why the first point that failed did so.</summary>
    public string? FirstFailure { get; private set; }

    public double Work => plain.Work + (Sensitivities.Forward?.Work ?? 0);

    public FitPoint? At(double[] values, double horizon = double.PositiveInfinity)
    {
        try
        {
            double[] predictions = plain.Run(Task.At(values), [])[0];
            Check(predictions);
            var point = new FitPoint(Task, values, predictions, horizon);
            return double.IsFinite(point.Cost + point.ResidualNoise)
                ? point
                : throw new ArithmeticException("the model's values are too far from the data to compare");
        }
        catch (ArithmeticException failure)
        {
            FirstFailure ??= failure.Message;
            return null;
        }
    }

    /// <summary>For each unknown, the derivatives of the predictions, each times its weight; null on failure.</summary>
    public double[][]? Jacobian(FitPoint point, Func<int, double> weight)
    {
        try
        {
            double[][] columns = [.. Sensitivities.At(point.Values, point.Predictions)
                .Select(column => column.Select((slope, i) => slope * weight(i)).ToArray())];
            return columns.All(column => double.IsFinite(column.Sum(x => x * x))) ? columns : null;
        }
        catch (ArithmeticException)
        {
            return null;
        }
    }

    private void Check(double[] predictions)
    {
        double least = Task.Likelihood == Likelihood.Gaussian
            ? double.NegativeInfinity
            : -NegativeCount * predictions.Where(double.IsFinite).Append(1).Max();
        if (Array.FindIndex(predictions, value => !double.IsFinite(value) || value < least) is >= 0 and int bad)
        {
            Observation observation = Task.Observations[bad];
            throw new ArithmeticException(
                FormattableString.Invariant(
                    $"'{Task.Signals[observation.Signal].Name}' is {predictions[bad]:G6} at t = {observation.Time}")
                + (double.IsFinite(predictions[bad]) ? ", and a mean count cannot be negative" : ""));
        }
    }
}
