namespace ModelLang.Analysis.Fitting;

/// <summary>
/// How well the model fits at some values of the unknowns. Every likelihood is written as a sum of squared deviance
/// residuals, so that one search serves them all.
/// </summary>
internal sealed class FitPoint
{
    /// <summary>
    /// Stands in for a mean count of 0, so that a search can go on from where the model has died out.
    /// </summary>
    public const double LeastMean = 1e-200;

    private readonly FitTask task;

    /// <summary>Observations after <paramref name="horizon"/> do not count.</summary>
    public FitPoint(FitTask task, double[] values, double[] predictions, double horizon)
    {
        (this.task, Values, Predictions, Horizon) = (task, values, predictions, horizon);
        (Residuals, Slopes) = (new double[predictions.Length], new double[predictions.Length]);
        int[] used = [.. Enumerable.Range(0, predictions.Length).Where(i => task.Observations[i].Time <= horizon)];
        Dispersion = task.Likelihood == Likelihood.NegativeBinomial
            ? Counts.BestDispersion([.. used.Select(i => task.Observations[i].Value)], [.. used.Select(Mean)])
            : double.PositiveInfinity;
        double saturated = 0, uncertainty = 0;
        foreach (int i in used)
        {
            (Residuals[i], Slopes[i]) = ResidualOf(i);
            Deviance += Residuals[i] * Residuals[i];
            uncertainty += Math.Pow(task.Noise * Slopes[i] * predictions[i], 2);
            saturated += IsGaussian
                ? Math.Log(task.Observations[i].Weight) / 2
                : Counts.Saturated(task.Observations[i].Value, Dispersion);
        }

        ResidualNoise = Math.Sqrt(uncertainty);
        LogLikelihood = saturated
            - (IsGaussian ? used.Length * (Math.Log(Math.Tau * Deviance / used.Length) + 1) / 2 : Deviance / 2);
        Cost = task.Likelihood == Likelihood.NegativeBinomial ? -2 * LogLikelihood : Deviance;
    }

    public double[] Values { get; }

    public double[] Predictions { get; }

    public double Horizon { get; }

    /// <summary>Positive where an observation is above its prediction.</summary>
    public double[] Residuals { get; }

    /// <summary>How fast each residual falls as its prediction rises.</summary>
    public double[] Slopes { get; }

    /// <summary>The best k for these predictions; infinite unless the likelihood is negative binomial.</summary>
    public double Dispersion { get; }

    /// <summary>The sum of the squared residuals.</summary>
    public double Deviance { get; }

    public double LogLikelihood { get; }

    /// <summary>
    /// What a search lowers. Nearby, it changes as <see cref="Deviance"/> does at a fixed dispersion.
    /// </summary>
    public double Cost { get; }

    /// <summary>How much of the residuals' length may be numerical error.</summary>
    public double ResidualNoise { get; }

    public double CostNoise => (ResidualNoise * ((2 * Math.Sqrt(Deviance)) + ResidualNoise)) + (1e-13 * Math.Abs(Cost));

    private bool IsGaussian => task.Likelihood == Likelihood.Gaussian;

    /// <summary>One over an observation's standard deviation, apart from the common factor of least squares.</summary>
    public double Precision(int i) =>
        Math.Sqrt(IsGaussian ? task.Observations[i].Weight : 1 / Counts.Variance(Mean(i), Dispersion));

    private double Mean(int i) => Math.Max(Predictions[i], LeastMean);

    private (double Residual, double Slope) ResidualOf(int i)
    {
        double observed = task.Observations[i].Value, mean = Mean(i), precision = Precision(i);
        if (IsGaussian)
        {
            return ((observed - Predictions[i]) * precision, precision);
        }

        double residual = Math.CopySign(Math.Sqrt(Counts.Deviance(observed, mean, Dispersion)), observed - mean);
        double slope = residual == 0 ? precision : (observed - mean) / residual * precision * precision;
        return (residual, mean > LeastMean ? slope : 0);
    }
}
