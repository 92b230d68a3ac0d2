using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// A Jacobian with its unknowns measured against their sizes, and each row against its largest entry.
/// </summary>
internal sealed class ScaledMatrix
{
    private readonly Matrix<double> scaled;
    private readonly double[] sizes;
    private readonly double[] rows;

    /// <summary>An infinite slope counts as a very steep one, and an undefined one as none.</summary>
    public ScaledMatrix(Matrix<double> matrix, double[] sizes)
    {
        this.sizes = sizes;
        rows = new double[matrix.RowCount];
        scaled = Matrix<double>.Build.Dense(rows.Length, sizes.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < sizes.Length; j++)
            {
                double entry = matrix.At(i, j) * sizes[j];
                scaled.At(i, j, double.IsNaN(entry) ? 0 : Math.Clamp(entry, -1e200, 1e200));
                rows[i] = Math.Max(rows[i], Math.Abs(scaled.At(i, j)));
            }

            rows[i] = rows[i] > 1e-290 ? rows[i] : 1;
            for (int j = 0; j < sizes.Length; j++)
            {
                scaled.At(i, j, scaled.At(i, j) / rows[i]);
            }
        }
    }

    private Svd<double> Singular => field ??= scaled.Svd();

    private LU<double> Factors => field ??= scaled.LU();

    private bool IsRegular
    {
        get
        {
            Matrix<double> upper = Factors.U;
            return Enumerable.Range(0, sizes.Length)
                .All(j => Math.Abs(upper.At(j, j)) > 1e-14 * scaled.Column(j).AbsoluteMaximum());
        }
    }

    /// <summary>The solution; for a singular or a tall matrix, the shortest one that fits best.</summary>
    public double[] Solve(double[] right)
    {
        Vector<double> b = Vector<double>.Build.Dense(rows.Length, i => right[i] / rows[i]);
        Vector<double> x = rows.Length == sizes.Length && IsRegular
            ? Factors.Solve(b)
            : Singular.VT.TransposeThisAndMultiply(Singular.U.TransposeThisAndMultiply(b).SubVector(0, sizes.Length)
                .Map2((along, value) => value > 1e-12 ? along / value : 0, Singular.S, Zeros.Include));
        return Unscaled(x);
    }

    /// <summary>The inverse; null if there is none.</summary>
    public Matrix<double>? Inverse() =>
        IsRegular ? Factors.Inverse().MapIndexed((i, j, entry) => sizes[i] * entry / rows[j], Zeros.Include) : null;

    /// <summary>The moves, each of one size in length, that change the scaled rows by less than a tolerance.</summary>
    public IEnumerable<double[]> NullDirections(double tolerance) => Enumerable.Range(0, sizes.Length)
        .Where(k => Singular.S[k] <= tolerance)
        .Select(k => Unscaled(Singular.VT.Row(k)));

    private double[] Unscaled(Vector<double> move) => [.. sizes.Select((size, j) => size * move[j])];
}
