namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Exact Poisson and binomial counts, in constant time at any size: by inversion for small means, and otherwise by
/// Hörmann's transformed rejection (1993; PTRS and BTRS). MathNet's are limited to 32 bits, and its binomial takes
/// time in proportion to the trials.
/// </summary>
internal static class Variates
{
    private const double SmallMean = 10;

    public static double Poisson(this ref RandomStream random, double mean)
    {
        if (mean < SmallMean)
        {
            double count = 0, chance = Math.Exp(-mean);
            for (double rest = random.Uniform(); rest >= chance && chance > 0; chance *= mean / ++count)
            {
                rest -= chance;
            }

            return count;
        }

        double b = 0.931 + (2.53 * Math.Sqrt(mean)), a = -0.059 + (0.02483 * b);
        double scale = 1.1239 + (1.1328 / (b - 3.4)), squeeze = 0.9277 - (3.6224 / (b - 2));
        while (true)
        {
            double u = random.Uniform() - 0.5, v = random.Uniform(), margin = 0.5 - Math.Abs(u);
            double k = Math.Floor((((2 * a / margin) + b) * u) + mean + 0.43);
            if ((margin >= 0.07 && v <= squeeze)
                || (k >= 0 && Math.Log(v * scale / ((a / (margin * margin)) + b)) <= LogPoisson(k, mean)))
            {
                return k;
            }
        }
    }

    public static double Binomial(this ref RandomStream random, double trials, double p)
    {
        if (p > 0.5)
        {
            return p >= 1 ? trials : trials - random.Binomial(trials, 1 - p);
        }

        double mean = trials * p;
        if (mean < SmallMean)
        {
            // log(1 − p), without the rounding of 1 − p.
            double count = 0, chance = Math.Exp(-2 * trials * Math.Atanh(p / (2 - p)));
            for (double rest = random.Uniform(); rest >= chance && chance > 0 && count < trials; count++)
            {
                rest -= chance;
                chance *= (trials - count) * p / ((count + 1) * (1 - p));
            }

            return count;
        }

        double spread = Math.Sqrt(mean * (1 - p)), b = 1.15 + (2.53 * spread), a = -0.0873 + (0.0248 * b) + (0.01 * p);
        double scale = (2.83 + (5.1 / b)) * spread, squeeze = 0.92 - (4.2 / b), mode = Math.Floor(mean + p);
        while (true)
        {
            double u = random.Uniform() - 0.5, v = random.Uniform(), margin = 0.5 - Math.Abs(u);
            double k = Math.Floor((((2 * a / margin) + b) * u) + mean + 0.5);
            if (k >= 0 && k <= trials && ((margin >= 0.07 && v <= squeeze)
                || Math.Log(v * scale / ((a / (margin * margin)) + b)) <= LogWeight(k) - LogWeight(mode)))
            {
                return k;
            }
        }

        // A binomial is two Poisson counts, given their sum.
        double LogWeight(double k) => LogPoisson(k, mean) + LogPoisson(trials - k, trials - mean);
    }

    // Loader's (2000) form, since k·log(mean) − log k! cancels to nothing for large counts.
    private static double LogPoisson(double k, double mean)
    {
        if (k < 16)
        {
            double factorial = 1;
            for (int i = 2; i <= k; i++)
            {
                factorial *= i;
            }

            return (k * Math.Log(mean)) - mean - Math.Log(factorial);
        }

        double deviance = (2 * k * Math.Atanh((k - mean) / (k + mean))) - (k - mean), square = k * k;
        double stirling = ((1.0 / 12) - (((1.0 / 360) - (1 / (1260 * square))) / square)) / k;
        return -deviance - stirling - (0.5 * Math.Log(2 * Math.PI * k));
    }
}
