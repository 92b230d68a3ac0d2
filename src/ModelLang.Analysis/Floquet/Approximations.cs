using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;

namespace ModelLang.Analysis.Floquet;

/// <summary>
/// The growth rate by the expansion in 1/ω of Boender et al. (2012), section 3.4. Their sums over harmonics are taken
/// as means over time: with A the matrix less its mean K₀, and S the integral of A that has mean 0 (their S⁽¹⁾),
/// the corrections to K₀ are ½⟨[A, S]⟩, as in equation (32), and then −⟨[S, [K₀/2 + A/3, S]]⟩.
/// </summary>
internal static class Approximations
{
    private const int Size = Chebyshev.Size;

    /// <summary>
    /// From the mean matrix, and then with each correction. A map has only the first, and events none.
    /// </summary>
    public static double[] Of(PeriodicSystem system, CancellationToken cancellation)
    {
        (double[,] fresh, double[,] rest) = system.Means();
        double[,] mean = Matrices.Combine(1, fresh, 1, rest);
        if (system.IsDiscrete || system.HasEvents)
        {
            return system.HasEvents ? [] : [Math.Log(Eigenvalues.SpectralRadius(mean))];
        }

        double[,] zero = new double[system.Size, system.Size], first = zero, second = zero;
        double[,] offset =
            Nodes(system, mean, zero).Aggregate(zero, (sum, node) => Matrices.Combine(1, sum, -node.Weight, node.S));
        foreach ((double weight, double[,] a, double[,] s) in Nodes(system, mean, offset))
        {
            cancellation.ThrowIfCancellationRequested();
            first = Matrices.Combine(1, first, weight / 2, Commutator(a, s));
            second = Matrices.Combine(
                1, second, -weight, Commutator(s, Commutator(Matrices.Combine(0.5, mean, 1.0 / 3, a), s)));
        }

        first = Matrices.Combine(1, mean, 1, first);
        return [Eigenvalues.Abscissa(mean), Eigenvalues.Abscissa(first),
            Eigenvalues.Abscissa(Matrices.Combine(1, first, 1, second))];
    }

    private static double[,] Commutator(double[,] a, double[,] b) =>
        Matrices.Combine(1, Matrices.Product(a, b), -1, Matrices.Product(b, a));

    private static IEnumerable<(double Weight, double[,] A, double[,] S)> Nodes(
        PeriodicSystem system, double[,] mean, double[,] start)
    {
        foreach (Piece piece in system.Pieces)
        {
            double[,] before = start;
            double[][,] swings = Array.ConvertAll(Chebyshev.Nodes, share =>
                Matrices.Combine(1, system.Matrix(piece, e => e.At(share)), -1, mean));
            for (int node = 0; node < Size; node++)
            {
                start = Matrices.Build(system.Size, system.Size, (i, j) =>
                {
                    double sum = 0;
                    for (int k = 0; k < Size; k++)
                    {
                        sum += Chebyshev.Integral[node, k] * swings[k][i, j];
                    }

                    return before[i, j] + (piece.Width * sum);
                });
                yield return (Chebyshev.Integral[Size - 1, node] * piece.Width / system.Period, swings[node], start);
            }
        }
    }
}
