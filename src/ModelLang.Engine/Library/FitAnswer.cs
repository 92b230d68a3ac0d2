using ModelLang.Engine.Fitting;

namespace ModelLang;

/// <summary>The best fit that was found.</summary>
public sealed class FitAnswer : Answer
{
    internal FitAnswer(FitResult result)
        : base(result.Remarks, result.Warnings)
    {
        Estimates = ByName(result.Estimates.Select(one => (one.Name, new FittedValue(one))));
        R0 = result.R0 is null ? null : new FittedValue(result.R0);
        Correlations = [.. result.Correlations.Select(row => row.ToArray())];
        Unidentifiable = result.Unidentifiable;
        Rss = result.Rss;
        LogLikelihood = result.LogLikelihood;
        Aic = result.Aic;
    }

    /// <summary>By name.</summary>
    public IReadOnlyDictionary<string, FittedValue> Estimates { get; }

    /// <summary>Null if the model has none.</summary>
    public FittedValue? R0 { get; }

    /// <summary>In the order of the estimates.</summary>
    public double[][] Correlations { get; }

    /// <summary>The estimates that the data do not determine.</summary>
    public IReadOnlyList<string> Unidentifiable { get; }

    /// <summary>The sum of the squared residuals.</summary>
    public double Rss { get; }

    /// <summary>At the estimates.</summary>
    public double LogLikelihood { get; }

    /// <summary>It counts the variance of least squares, or the dispersion, as a parameter.</summary>
    public double Aic { get; }
}

/// <summary>An estimate and its uncertainty. What could not be found is NaN.</summary>
public sealed class FittedValue
{
    internal FittedValue(Estimate estimate)
    {
        Value = estimate.Value;
        StandardError = estimate.StandardError;
        Interval = (estimate.Low, estimate.High);
    }

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>Its 95% interval.</summary>
    public (double Low, double High) Interval { get; }
}
