using MathNet.Numerics.RootFinding;
using ModelLang.Analysis.Nonnegative;

namespace ModelLang.Analysis.Growth;

/// <summary>
/// R0 of p(t + 1) = (F(t) + T(t)) p(t), the spectral radius of Bacaër's matrix (8). By his equation (24) it is the
/// divisor of the births that stops all growth, which is found without forming that matrix.
/// </summary>
internal static class NetReproduction
{
    // ln R0 is sought this far from 0, which is nearly the range of a double.
    private const double Reach = 650;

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

        var known = new Dictionary<double, double>();
        double Excess(double logR0) => known.TryGetValue(logR0, out double excess)
            ? excess
            : known[logR0] = new Projection(Balanced(births, transitions, Math.Exp(logR0)), cancellation).LogGrowth;

        if (Excess(0) is 0 or double.NegativeInfinity)
        {
            return Excess(0) == 0 ? 1 : 0;
        }

        int side = Math.Sign(Excess(0));
        (double near, double far) = (0, side);
        while (Math.Sign(Excess(far)) == side)
        {
            if (Math.Abs(far) == Reach)
            {
                return side < 0 ? 0 : throw new ArithmeticException("R0 is too large for a number");
            }

            (near, far) = (far, side * Math.Min(3 * Math.Abs(far), Reach));
        }

        return Brent.TryFindRoot(Excess, Math.Min(near, far), Math.Max(near, far), 1e-14, 200, out double root)
            ? Math.Exp(root)
            : throw new ArithmeticException("the search for R0 did not converge");
    }

    /// <summary>F(t) / R0 + T(t) for each season.</summary>
    public static double[][,] Balanced(IReadOnlyList<double[,]> births, IReadOnlyList<double[,]> transitions, double r0) =>
    [
        .. births.Zip(transitions, (born, moved) =>
        {
            double[,] sum = (double[,])moved.Clone();
            for (int i = 0; i < sum.GetLength(0); i++)
            {
                MagnitudeMatrix.AddScaled(sum.Row(i), 1 / r0, born.Row(i));
            }

            return sum;
        }),
    ];
}
