namespace ModelLang;

/// <summary>How observations scatter about the model's predictions.</summary>
public enum Likelihood
{
    /// <summary>Normally, with one unknown variance: least squares.</summary>
    Gaussian,

    /// <summary>As counts whose variance is their mean.</summary>
    Poisson,

    /// <summary>As counts with mean μ and variance μ + μ²/k, where the dispersion k is estimated too.</summary>
    NegativeBinomial,
}
