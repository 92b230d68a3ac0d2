using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Growth;

/// <summary>
/// R0 of p(t + 1) = (F(t) + T(t)) p(t), the spectral radius of Bacaër's matrix (8). By his equation (24) it is the
/// divisor of the births that stops all growth, which is found without forming that matrix.
/// </summary>
internal static class NetReproduction
{
    // ln R0 is sought this far from 0, which leaves the scaled births within the range of a double.
    private const double Reach = 500;

    // Survivors that shrink by less than this in a period may, for all that rounding shows, live for ever.
    private const double LeastLoss = 1e-13;

    /// <summary>It is 0 when no lineage passes through a birth, and infinite when T alone does not die out.</summary>
    public static double Of(
        IReadOnlyList<double[,]> births, IReadOnlyList<double[,]> transitions, CancellationToken cancellation = default)
    {
        if (new Projection(transitions, cancellation).PeriodGrowth.Log > -LeastLoss)
        {
            return double.PositiveInfinity;
        }

        double Excess(double logR0) =>
            new Projection(Balanced(births, transitions, Math.Exp(logR0)), cancellation).LogGrowth;

        double root = Roots.OfFalling(Excess, guess: 0, step: 1, Reach, tolerance: 1e-14);
        return root < double.PositiveInfinity ? Math.Exp(root) : throw new ArithmeticException("R0 is above 1e200");
    }

    /// <summary>F(t) / R0 + T(t) for each season.</summary>
    public static double[][,] Balanced(
        IReadOnlyList<double[,]> births, IReadOnlyList<double[,]> transitions, double r0) =>
        [.. births.Zip(transitions, (born, moved) => Matrices.Combine(1 / r0, born, 1, moved))];
}
