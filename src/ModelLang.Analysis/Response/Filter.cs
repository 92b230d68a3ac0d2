using System.Numerics;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Response;

/// <summary>A transfer function seen as a filter: its largest gain, and the band where it has 1/√2 of that.</summary>
internal sealed class Filter
{
    private const int PerDecade = 20, MostRipples = 1500, PeaksRefined = 8;

    private readonly FrequencyResponse transfer;
    private readonly SortedList<double, Complex> samples = [];

    /// <param name="transfer">The function.</param>
    /// <param name="poles">Its eigenvalues or leading characteristic roots, near which any sharp peak lies.</param>
    public Filter(FrequencyResponse transfer, IEnumerable<Complex> poles)
    {
        this.transfer = transfer;
        foreach (double omega in Frequencies(
            [.. transfer.IsDiscrete ? poles.Select(pole => Complex.Log(pole)) : poles]))
        {
            Gain(omega);
        }

        RefinePeaks();
        Peak = samples.MaxBy(sample => sample.Value.Magnitude).Key;
        Peak = Gain(0) >= Gain(Peak) * (1 - 1e-13) ? 0 : Peak;
        bool endsHighest = !transfer.IsDiscrete && Math.Abs(transfer.Direct) > Gain(Peak) * (1 + 1e-13);
        (Peak, MaxGain) = endsHighest ? (double.PositiveInfinity, Math.Abs(transfer.Direct)) : (Peak, Gain(Peak));
        double level = MaxGain / Math.Sqrt(2);
        while (!transfer.IsDiscrete && Math.Abs(transfer.Direct) < level && Gain(samples.Keys[^1]) > level)
        {
            Gain(1.5 * samples.Keys[^1]);
        }

        Upper = Edge([.. samples.Keys.Where(omega => omega >= Peak)], level);
        Lower = Edge([.. samples.Keys.Where(omega => omega <= Peak).Reverse()], level);
    }

    public double MaxGain { get; }

    /// <summary>The frequency of the largest gain; infinite if that is only approached.</summary>
    public double Peak { get; }

    /// <summary>
    /// The first frequency above the peak at which the gain has fallen to 1/√2 of it, if there is one.
    /// </summary>
    public double? Upper { get; }

    /// <summary>Likewise below the peak.</summary>
    public double? Lower { get; }

    private double Gain(double omega) =>
        (samples.TryGetValue(omega, out Complex known) ? known : samples[omega] = transfer.At(omega)).Magnitude;

    // A logarithmic grid around every time scale, each resonance, and with delays an even grid for the ripples.
    private IEnumerable<double> Frequencies(Complex[] poles)
    {
        double[] rates = [.. poles.Concat(transfer.Horizon > 0 ? transfer.UndelayedRates : [])
            .Select(Complex.Abs).Append(1 / transfer.Horizon).Where(double.IsNormal).DefaultIfEmpty(1)];
        double high = transfer.IsDiscrete ? Math.PI : Math.Min(1e3 * rates.Max(), transfer.Ceiling / 50);
        double low = 1e-3 * Math.Min(rates.Min(), high), ripple = Math.PI / (6 * transfer.Horizon);
        int count = (int)Math.Ceiling(PerDecade * Math.Log10(high / low));
        IEnumerable<double> all =
        [
            0,
            high,
            .. Enumerable.Range(0, count).Select(k => low * Math.Pow(high / low, (double)k / count)),
            .. poles.Where(pole => pole.Imaginary > 0).SelectMany(pole => (double[])
                [pole.Imaginary + pole.Real, pole.Imaginary, pole.Imaginary - pole.Real]),
            .. Enumerable.Range(1, MostRipples).Select(k => k * ripple).TakeWhile(omega => omega < 10 * rates.Max()),
            .. Enumerable.Range(1, transfer.IsDiscrete ? 127 : 0).Select(k => k * Math.PI / 128),
        ];
        return all.Where(omega => omega >= 0 && omega <= high);
    }

    private void RefinePeaks()
    {
        const double Golden = 0.3819660112501051;
        double[] grid = [.. samples.Keys];
        foreach (int k in Enumerable.Range(1, grid.Length - 2)
            .Where(k => Gain(grid[k]) > Gain(grid[k - 1]) && Gain(grid[k]) >= Gain(grid[k + 1]))
            .OrderByDescending(k => Gain(grid[k])).Take(PeaksRefined))
        {
            (double low, double best, double high) = (grid[k - 1], grid[k], grid[k + 1]);
            for (int step = 0; step < 40; step++)
            {
                double trial = best + (Golden * (high - best > best - low ? high - best : low - best));
                (low, best, high) = Gain(trial) > Gain(best)
                    ? (trial > best ? (best, trial, high) : (low, trial, best))
                    : (trial > best ? (low, best, trial) : (trial, best, high));
            }
        }
    }

    private double? Edge(double[] outwards, double level) =>
        Array.FindIndex(outwards, omega => Gain(omega) < level) is > 0 and int k
            ? Roots.Between(omega => Gain(omega) - level, outwards[k - 1], outwards[k])
            : null;
}
