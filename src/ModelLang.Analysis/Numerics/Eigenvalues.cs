using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Numerics;

/// <summary>
/// Eigenvalues by MathNet's QR algorithm, with what it lacks: a check that the entries are finite, the reduction to
/// irreducible blocks (so a chain of equal stages keeps its exact eigenvalue) and balancing (so units do not matter).
/// </summary>
internal static class Eigenvalues
{
    /// <summary>
    /// By falling real part; of a conjugate pair, the one with the positive imaginary part comes first.
    /// </summary>
    /// <exception cref="ArithmeticException">An entry is not finite, or the iteration fails.</exception>
    public static Complex[] Of(double[,] matrix)
    {
        foreach (double entry in matrix)
        {
            if (!double.IsFinite(entry))
            {
                throw new ArithmeticException("a matrix of derivatives has an entry that is not a finite number");
            }
        }

        return [.. StrongComponents.Of(matrix).SelectMany(block => OfIrreducible(Matrices.Block(matrix, block, block)))
            .OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary)];
    }

    /// <summary>The largest modulus; 0 for an empty matrix.</summary>
    public static double SpectralRadius(double[,] matrix) => Of(matrix).Select(Complex.Abs).DefaultIfEmpty().Max();

    /// <summary>The largest real part; −∞ for an empty matrix.</summary>
    public static double Abscissa(double[,] matrix) =>
        Of(matrix) is [Complex first, ..] ? first.Real : double.NegativeInfinity;

    /// <summary>
    /// The right eigenvector of a simple real eigenvalue, by inverse iteration. Its largest entry is 1. For the left
    /// one, pass the transpose.
    /// </summary>
    public static double[] Vector(double[,] matrix, double eigenvalue)
    {
        int n = matrix.GetLength(0);
        double[,] shifted = (double[,])matrix.Clone();
        double[] scales = Matrices.Balance(shifted);
        double size = Matrices.Largest(shifted) is > 0 and double largest ? largest : 1;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                shifted[i, j] = ((i == j ? eigenvalue : 0) - shifted[i, j]) / size;
            }

            shifted[i, i] += 1e-13;
        }

        var factors = Matrix<double>.Build.DenseOfArray(shifted).LU();
        var vector = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(n, i => 1 + (0.5 * Math.Sin(i)));
        for (int iteration = 0; iteration < 4; iteration++)
        {
            vector = factors.Solve(vector);
            vector /= vector.AbsoluteMaximum();
        }

        double[] result = [.. vector.Select((entry, i) => entry * scales[i])];
        double top = result.MaxBy(Math.Abs);
        return Array.ConvertAll(result, entry => entry / top);
    }

    private static Complex[] OfIrreducible(double[,] block)
    {
        int n = block.GetLength(0);
        if (n == 1)
        {
            return [block[0, 0]];
        }

        Matrices.Balance(block);
        double size = Math.ScaleB(1, Math.ILogB(Matrices.Largest(block)));
        return n == 2
            ? [.. OfTwo(block[0, 0] / size, block[0, 1] / size, block[1, 0] / size, block[1, 1] / size)
                .Select(v => v * size)]
            : [.. Iterate(Matrix<double>.Build.Dense(n, n, (i, j) => block[i, j] / size))
                .Select(value => value * size)];
    }

    private static Complex[] OfTwo(double a, double b, double c, double d)
    {
        double half = (a - d) / 2, discriminant = (half * half) + (b * c), root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
        {
            return [new(d + half, root), new(d + half, -root)];
        }

        // Each eigenvalue is a diagonal entry and a correction that does not cancel.
        double far = half + Math.CopySign(root, half), correction = far == 0 ? 0 : b * c / far;
        return [a + correction, d - correction];
    }

    // The QR iteration can stall on a matrix with exact symmetries, which a reflection breaks.
    private static Complex[] Iterate(Matrix<double> matrix)
    {
        for (int attempt = 1; attempt <= 3; attempt++)
        {
            try
            {
                return [.. matrix.Evd(Symmetricity.Asymmetric).EigenValues];
            }
            catch (NonConvergenceException)
            {
                var normal = MathNet.Numerics.LinearAlgebra.Vector<double>.Build
                    .Dense(matrix.RowCount, i => Math.Sin(attempt * (i + 1.0))).Normalize(2);
                Matrix<double> mirror =
                    Matrix<double>.Build.DenseIdentity(matrix.RowCount) - (2 * normal.OuterProduct(normal));
                matrix = mirror * matrix * mirror;
            }
        }

        throw new ArithmeticException("the eigenvalues of a matrix could not be computed");
    }
}
