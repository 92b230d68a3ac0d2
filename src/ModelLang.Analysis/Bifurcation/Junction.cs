using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Bifurcation;

/// <summary>Where two branches cross, with the tangent of each.</summary>
internal sealed record Junction(double[] Place, double[] First, double[] Second)
{
    /// <summary>
    /// Solves F + μψ = 0, F′ᵀψ = 0 and |ψ| = 1 (Moore 1980), which unlike the branch's own equations are regular at a
    /// simple crossing. Null if the crossing is not simple.
    /// </summary>
    /// <param name="equations">The branches.</param>
    /// <param name="guess">A place close to the crossing.</param>
    /// <param name="gap">μ: 0 where the branches meet, and not where they only come close.</param>
    public static Junction? Near(BranchEquations equations, double[] guess, out double gap)
    {
        const double Nudge = 1e-5;
        int size = guess.Length - 1;
        double[] scale = equations.Scale(guess);
        double[] Place(Vector<double> move) => equations.Cleaned([.. guess.Select((x, i) => x + (scale[i] * move[i]))]);
        Matrix<double> Columns(Vector<double> move) =>
            equations.Jacobian(Place(move)) * CreateMatrix.DenseOfDiagonalArray(scale);

        // A row may vanish at the crossing, so its size is taken from beside it.
        Vector<double> at = CreateVector.Dense<double>(size + 1);
        Vector<double> beside = CreateVector.Dense(size + 1, i => 0.05 + (0.04 * Math.Sin(i)));
        Matrix<double> rows = CreateMatrix.DenseOfDiagonalVector(
            Columns(beside).RowAbsoluteSums().Map(sum => double.IsNormal(sum) ? 1 / sum : 1, Zeros.Include));
        Matrix<double> Slopes(Vector<double> move) => rows * Columns(move);
        gap = 0;
        if (!Slopes(at).ForAll(double.IsFinite, Zeros.Include))
        {
            return null;
        }

        Vector<double> psi = Slopes(at).Svd().U.Column(size - 1);
        double mu = 0;
        for (int iteration = 0; iteration < 8 && at.L2Norm() < 1e-2; iteration++)
        {
            // The differences look upwards only, since a model may have no value at negative states.
            Matrix<double> slopes = Slopes(at);
            Matrix<double> curvature = CreateMatrix.DenseOfColumnVectors(Enumerable.Range(0, size + 1)
                .Select(j => CreateVector.Dense(size + 1, i => i == j ? Nudge : 0))
                .Select(nudge => (4 * Slopes(at + nudge)) - Slopes(at + (2 * nudge)) - (3 * slopes))
                .Select(change => psi * change / (2 * Nudge)));
            Matrix<double> whole = CreateMatrix.Dense<double>((2 * size) + 2, (2 * size) + 2);
            whole.SetSubMatrix(
                0, 0, slopes.Append(mu * CreateMatrix.DenseIdentity<double>(size)).Append(psi.ToColumnMatrix()));
            whole.SetSubMatrix(size, 0, curvature.Append(slopes.Transpose()));
            whole.SetSubMatrix((2 * size) + 1, size + 1, psi.ToRowMatrix());
            Vector<double> step = whole.LU().Solve(CreateVector.Dense<double>(
            [
                .. (rows * CreateVector.Dense(equations.Residual(Place(at)))) + (mu * psi),
                .. psi * slopes,
                ((psi * psi) - 1) / 2,
            ]));
            (at, psi, mu) = (at - step.SubVector(0, size + 1), psi - step.SubVector(size + 1, size), mu - step[^1]);
            if (step.SubVector(0, size + 1).L2Norm() < 1e-10 && Tangents(slopes, curvature) is [var first, var second])
            {
                gap = Math.Abs(mu);
                Vector<double> sizes = CreateVector.Dense(scale);
                return new(Place(at), [.. first.PointwiseMultiply(sizes)], [.. second.PointwiseMultiply(sizes)]);
            }
        }

        return null;
    }

    // The two directions in the plane that F′ does not see along which ψ·F″ vanishes too.
    private static Vector<double>[] Tangents(Matrix<double> slopes, Matrix<double> curvature)
    {
        int size = slopes.RowCount;
        var singular = slopes.Svd();
        Matrix<double> plane = singular.VT.SubMatrix(size - 1, 2, 0, size + 1);
        Matrix<double> form = plane * curvature * plane.Transpose();
        var axes = ((form + form.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        (double low, double high) = (axes.EigenValues[0].Real, axes.EigenValues[1].Real);
        return (size > 1 && singular.S[size - 2] < 1e-10) || !(low < -1e-9 && high > 1e-9) ? [] :
        [
            .. ((int[])[1, -1]).Select(sign =>
                (axes.EigenVectors * CreateVector.Dense([Math.Sqrt(high), sign * Math.Sqrt(-low)]) * plane)
                    .Normalize(2)),
        ];
    }
}
