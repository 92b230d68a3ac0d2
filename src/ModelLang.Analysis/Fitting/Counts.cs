using MathNet.Numerics;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Fitting;

/// <summary>The negative binomial distribution, which for an infinite dispersion k is Poisson's.</summary>
internal static class Counts
{
    private const double LeastDispersion = 1e-4;

    /// <summary>Counts are taken as Poisson once their variance is within this share of their mean.</summary>
    private const double LeastExcess = 1e-5;

    public static double Variance(double mean, double k) => mean + (mean * mean / k);

    /// <summary>Twice the log-likelihood that a count loses by having this mean and not itself.</summary>
    public static double Deviance(double count, double mean, double k) => Math.Max(
        0, 2 * (Divergence(count, mean) - (double.IsFinite(k) ? Divergence(count + k, mean + k, count - mean) : 0)));

    /// <summary>The log-likelihood of a count whose mean is itself.</summary>
    public static double Saturated(double count, double k) => count == 0 ? 0
        : (-Math.Log(Math.Tau * count) / 2) - Stirling(count)
            + (double.IsFinite(k) ? Stirling(count + k) - Stirling(k) - (Math.Log(1 + (count / k)) / 2) : 0);

    /// <summary>The dispersion that makes counts most likely around their means.</summary>
    public static double BestDispersion(double[] counts, double[] means)
    {
        const double Step = 1e-3;
        double low = Math.Log(LeastDispersion), high = Math.Log(Math.Max(counts.Max(), 1) / LeastExcess);
        return Slope(high) >= 0 ? double.PositiveInfinity
            : Slope(low) <= 0 ? LeastDispersion
            : Math.Exp(Roots.Between(Slope, low, high, 1e-9));

        double Slope(double log) => LogLikelihood(Math.Exp(log + Step)) - LogLikelihood(Math.Exp(log - Step));

        double LogLikelihood(double k)
        {
            double sum = 0;
            for (int i = 0; i < counts.Length; i++)
            {
                sum += Saturated(counts[i], k) - (Deviance(counts[i], means[i], k) / 2);
            }

            return sum;
        }
    }

    private static double Divergence(double x, double mean) => Divergence(x, mean, x - mean);

    /// <summary>x·ln(x/mean) − (x − mean), by a series where its terms would cancel (Loader 2000).</summary>
    private static double Divergence(double x, double mean, double excess)
    {
        double v = excess / (x + mean);
        if (Math.Abs(v) > 0.1)
        {
            return x == 0 ? mean : (x * (Math.Log(x) - Math.Log(mean))) - excess;
        }

        double sum = excess * v, term = 2 * x * v;
        for (int power = 3; power < 20; power += 2)
        {
            term *= v * v;
            sum += term / power;
        }

        return sum;
    }

    /// <summary>What Stirling's formula lacks of ln x!.</summary>
    private static double Stirling(double x) => x > 30
        ? ((1 / 12.0) - (((1 / 360.0) - (((1 / 1260.0) - (1 / (1680 * x * x))) / (x * x))) / (x * x))) / x
        : SpecialFunctions.GammaLn(x + 1) - ((x + 0.5) * Math.Log(x)) + x - (Math.Log(Math.Tau) / 2);
}
