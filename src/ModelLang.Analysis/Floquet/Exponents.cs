using System.Numerics;
using ModelLang.Analysis.Periodic;

namespace ModelLang.Analysis.Floquet;

/// <summary>Floquet exponents, with imaginary parts in (−π/T, π/T], by falling real part.</summary>
internal static class Exponents
{
    /// <summary>From the eigenvalues of the monodromy matrix.</summary>
    public static Complex[] ByMonodromy(PeriodicSystem system, CancellationToken cancellation) => Sorted(
        system.Blocks().SelectMany(block =>
            ProductSpectrum.Logarithms(new Monodromy(system.Within(block), cancellation).Factors(), cancellation)),
        system.Period);

    /// <summary>From the logarithms of multipliers.</summary>
    public static Complex[] Sorted(IEnumerable<Complex> logarithms, double period) =>
        [.. logarithms.Select(log => new Complex(log.Real / period, log.Imaginary / period))
            .OrderByDescending(exponent => exponent.Real).ThenByDescending(exponent => exponent.Imaginary)];

    /// <summary>e^(exponent·period), exactly real when it should be. It may be infinite.</summary>
    public static Complex Multiplier(Complex exponent, double period)
    {
        double size = Math.Exp(exponent.Real * period), turns = exponent.Imaginary * period / Math.PI;
        return Math.Abs(turns - Math.Round(turns)) < 1e-14
            ? size * double.CosPi(Math.Round(turns))
            : new Complex(size * double.CosPi(turns), size * double.SinPi(turns));
    }

    /// <summary>
    /// The largest difference between matching logarithms of multipliers, whose phases count modulo 2π.
    /// </summary>
    public static double Distance(IEnumerable<Complex> first, IEnumerable<Complex> second, double period)
    {
        List<Complex> unmatched = [.. second];
        double worst = 0;
        foreach (Complex exponent in first)
        {
            if (unmatched.Count == 0)
            {
                return double.PositiveInfinity;
            }

            Complex nearest = unmatched.MinBy(other => Gap(exponent, other));
            unmatched.Remove(nearest);
            worst = Math.Max(worst, Gap(exponent, nearest));
        }

        return worst;

        double Gap(Complex a, Complex b) => a.Real == b.Real && double.IsInfinity(a.Real)
            ? 0
            : double.Hypot(
                (a.Real - b.Real) * period, Math.IEEERemainder((a.Imaginary - b.Imaginary) * period, Math.Tau));
    }
}
