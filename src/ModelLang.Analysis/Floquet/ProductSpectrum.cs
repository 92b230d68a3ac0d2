using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;

namespace ModelLang.Analysis.Floquet;

/// <summary>
/// The logarithms of the eigenvalues of a product of matrices. The product itself would round away every eigenvalue
/// below 1e-16 of the largest, so orthogonal iteration first parts them into groups of like size, factor by factor.
/// </summary>
internal static class ProductSpectrum
{
    private const int MaxSweeps = 100;

    /// <summary>
    /// The ratio of eigenvalues, as a logarithm, up to which one group keeps ten digits in its smallest.
    /// </summary>
    private const double Spread = 12;

    /// <summary>The factors are in order of time. A zero eigenvalue gives −∞.</summary>
    public static List<Complex> Logarithms(IReadOnlyList<ScaledMatrix> factors, CancellationToken cancellation)
    {
        int count = factors[0].Entries.GetLength(0);
        double scale = factors.Sum(factor => factor.LogScale);
        Matrix<double> basis = Matrix<double>.Build.DenseIdentity(count);
        for (int sweep = 1; ; sweep++)
        {
            (List<double[,]> triangles, Matrix<double> end) = Sweep(factors, basis, cancellation);
            double[,] closure = basis.TransposeThisAndMultiply(end).ToArray();
            double[] growths =
                [.. Enumerable.Range(0, count).Select(i => triangles.Sum(r => Math.Log(Math.Abs(r[i, i]))))];
            List<int[]> groups = Groups(closure);
            if (sweep == MaxSweeps
                || groups.TrueForAll(group => !(group.Max(i => growths[i]) - group.Min(i => growths[i]) > Spread)))
            {
                return [.. groups.SelectMany(group => OfGroup([.. triangles, closure], group))
                    .Select(log => log + scale)];
            }

            basis = end;
        }
    }

    /// <summary>
    /// Takes out a known eigenvector of the product: the logarithm of its eigenvalue, and the factors of the rest.
    /// </summary>
    public static (Complex Known, List<ScaledMatrix> Others) Deflate(
        IReadOnlyList<ScaledMatrix> factors, double[] vector, CancellationToken cancellation)
    {
        Matrix<double> basis = Matrix<double>.Build.DenseOfColumnArrays(vector).QR(QRMethod.Full).Q;
        (List<double[,]> triangles, Matrix<double> end) = Sweep(factors, basis, cancellation);
        triangles.Add(basis.TransposeThisAndMultiply(end).ToArray());
        int[] others = [.. Enumerable.Range(1, vector.Length - 1)];
        return (
            OfGroup(triangles, [0]).Single() + factors.Sum(factor => factor.LogScale),
            [.. triangles.Select((r, k) =>
                new ScaledMatrix(Matrices.Block(r, others, others), k < factors.Count ? factors[k].LogScale : 0))]);
    }

    private static (List<double[,]> Triangles, Matrix<double> End) Sweep(
        IReadOnlyList<ScaledMatrix> factors, Matrix<double> basis, CancellationToken cancellation)
    {
        var triangles = new List<double[,]>(factors.Count + 1);
        foreach (ScaledMatrix factor in factors)
        {
            cancellation.ThrowIfCancellationRequested();
            double[,] from = basis.ToArray();
            QR<double> parts =
                Matrix<double>.Build.DenseOfArray(Matrices.Product(factor.Entries, from)).QR(QRMethod.Full);
            double[,] triangle = parts.R.ToArray();
            double noise = 1e-15 * from.GetLength(0) * Matrices.Largest(factor.Entries);
            for (int i = 0; i < from.GetLength(0); i++)
            {
                triangle[i, i] = Math.Abs(triangle[i, i]) < noise ? 0 : triangle[i, i];
            }

            triangles.Add(triangle);
            basis = parts.Q;
        }

        return (triangles, basis);
    }

    // The diagonal blocks below which the matrix is negligible.
    private static List<int[]> Groups(double[,] closure)
    {
        var groups = new List<int[]>();
        for (int first = 0, last = 0, column = 0; column < closure.GetLength(0); column++)
        {
            for (int row = column; row < closure.GetLength(0); row++)
            {
                last = row == column || Math.Abs(closure[row, column]) > 1e-13 ? Math.Max(last, row) : last;
            }

            if (last == column)
            {
                groups.Add([.. Enumerable.Range(first, column + 1 - first)]);
                first = column + 1;
            }
        }

        return groups;
    }

    private static IEnumerable<Complex> OfGroup(List<double[,]> matrices, int[] group)
    {
        double[,] product = Matrices.Build(group.Length, group.Length, (i, j) => i == j ? 1 : 0);
        double log = 0;
        foreach (double[,] matrix in matrices)
        {
            double[,] next = Matrices.Product(Matrices.Block(matrix, group, group), product);
            double size = Matrices.Largest(next) is > 0 and double largest ? largest : 1;
            (product, log) =
                (Matrices.Build(group.Length, group.Length, (i, j) => next[i, j] / size), log + Math.Log(size));
        }

        return Eigenvalues.Of(product).Select(value => new Complex(
            Math.Log(value.Magnitude) + log, value == 0 ? 0 : Math.Atan2(value.Imaginary + 0.0, value.Real)));
    }
}
