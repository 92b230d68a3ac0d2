using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ModelLang.Analysis.Fitting;

/// <summary>The linear problem J·d ≈ r, reduced to a square one without forming JᵀJ.</summary>
internal sealed class LeastSquares
{
    private readonly Matrix<double> triangle;
    private readonly Vector<double> target;

    public LeastSquares(double[][] columns, double[] residuals)
    {
        // The factor R of [J r] holds both that of J and Qᵀr.
        int p = columns.Length;
        double[][] all = [.. columns, residuals];
        double[] lengths = [.. all.Select(column => Math.Sqrt(column.Sum(x => x * x)))];
        Matrix<double> r = Matrix<double>.Build
            .Dense(Math.Max(residuals.Length, p + 1), p + 1, (i, j) =>
                i < residuals.Length && lengths[j] > 0 ? all[j][i] / lengths[j] : 0)
            .QR(QRMethod.Thin).R.MapIndexed((_, j, x) => x * lengths[j]);
        (triangle, target, Lengths) = (r.SubMatrix(0, p, 0, p), r.Column(p, 0, p), lengths[..p]);
        Descent = [.. triangle.TransposeThisAndMultiply(target)];
    }

    /// <summary>The length of each column of J.</summary>
    public double[] Lengths { get; }

    /// <summary>Jᵀr, the direction in which the sum of squares falls fastest.</summary>
    public double[] Descent { get; }

    /// <summary>Units in which every free column has length 1. Those of the others are 0.</summary>
    public double[] NaturalUnits(Func<int, bool> isFree) =>
        [.. Lengths.Select((length, j) => length > 0 && isFree(j) ? 1 / length : 0)];

    /// <summary>By how much a step lowers the sum of squares.</summary>
    public double Gain(double[] step)
    {
        Vector<double> change = triangle * Vector<double>.Build.DenseOfArray(step);
        return change * ((2 * target) - change);
    }

    /// <summary>
    /// The singular directions of J, with each unknown measured in its unit, strongest first. Those weaker than
    /// <paramref name="resolution"/> times the strongest are left out.
    /// </summary>
    public Direction[] Directions(double[] units, double resolution)
    {
        Matrix<double> scaled = triangle.MapIndexed((_, j, x) => x * units[j]);
        double size = scaled.Enumerate().Max(Math.Abs);
        if (!(size > 1e-150 && size < 1e150))
        {
            return [];
        }

        // The iteration of the SVD can fail on entries that underflow.
        Svd<double> svd = scaled.Map(x => Math.Abs(x) > 1e-30 * size ? x / size : 0).Svd();
        return [.. Enumerable.Range(0, units.Length).Where(k => svd.S[k] > resolution * svd.S[0])
            .Select(k => new Direction(size * svd.S[k], [.. svd.VT.Row(k)], svd.U.Column(k) * target))];
    }

    /// <summary>A singular value, its unit vector among the unknowns, and the part of r that it can explain.</summary>
    internal sealed record Direction(double Strength, double[] Vector, double Residual);
}
