using MathNet.Numerics.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>Narrows a box by the mean value theorem, losing no root. Matrices are lists of columns.</summary>
internal static class IntervalNewton
{
    /// <summary>The part of a box that may hold roots, given bounds on the Jacobian there; null if none can.</summary>
    public static Interval[]? Narrow(SteadySystem system, Interval[] box, Interval[][] slopes)
    {
        Interval[] centre = [.. box.Select(range => Interval.Of(Math.Clamp(range.Middle, range.Low, range.High)))];
        Interval[] residual = system.Residual(centre);
        if (residual.Any(range => range.IsEmpty) || slopes.Any(column => column.Any(range => range.IsEmpty)))
        {
            return box;
        }

        // Each equation by itself is the stronger on a wide box, and their best combination on a narrow one.
        Interval[] narrowed = [.. box];
        if (!Sweep(narrowed, centre, residual, slopes))
        {
            return null;
        }

        var middle = Matrix<double>.Build.Dense(box.Length, box.Length, (i, j) => slopes[j][i].Middle);
        double[] scale = system.Scale([.. centre.Select(x => x.Low)]);
        return new ScaledMatrix(middle, scale).Inverse() is not Matrix<double> inverse
            || !inverse.ForAll(double.IsFinite, Zeros.Include)
            || Sweep(narrowed, centre, Multiply(inverse, residual), Multiply(inverse, slopes))
            ? narrowed
            : null;
    }

    public static Interval[][] Multiply(Matrix<double> left, Interval[][] columns) =>
        Array.ConvertAll(columns, column => Multiply(left, column));

    private static Interval[] Multiply(Matrix<double> left, Interval[] column)
    {
        var product = new Interval[column.Length];
        for (int k = 0; k < column.Length; k++)
        {
            for (int i = 0; column[k].Magnitude != 0 && i < column.Length; i++)
            {
                product[i] += Interval.Of(left.At(i, k)) * column[k];
            }
        }

        return product;
    }

    // Solves each row of residual + slopes·(x − centre) = 0 for each unknown whose slope has one sign.
    private static bool Sweep(Interval[] box, Interval[] centre, Interval[] residual, Interval[][] slopes)
    {
        var later = new Interval[box.Length + 1];
        for (int row = 0; row < box.Length; row++)
        {
            for (int j = box.Length - 1; j >= 0; j--)
            {
                later[j] = later[j + 1] + (slopes[j][row] * (box[j] - centre[j]));
            }

            Interval earlier = residual[row];
            if (earlier + later[0] is { IsEmpty: false } whole && !whole.Contains(0))
            {
                return false;
            }

            for (int j = 0; j < box.Length; j++)
            {
                Interval slope = slopes[j][row];
                if (!slope.Contains(0) && centre[j] - ((earlier + later[j + 1]) / slope) is { IsEmpty: false } allowed)
                {
                    (double low, double high) =
                        (Math.Max(box[j].Low, allowed.Low), Math.Min(box[j].High, allowed.High));
                    if (low > high)
                    {
                        return false;
                    }

                    box[j] = new(low, high);
                }

                earlier += slope * (box[j] - centre[j]);
            }
        }

        return true;
    }
}
