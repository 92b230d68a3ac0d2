using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Numerics;

/// <summary>Small operations on plain two-dimensional arrays.</summary>
internal static class Matrices
{
    public static double[,] Build(int rows, int columns, Func<int, int, double> entry)
    {
        double[,] result = new double[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                result[i, j] = entry(i, j);
            }
        }

        return result;
    }

    public static double[,] Block(double[,] matrix, int[] rows, int[] columns) =>
        Build(rows.Length, columns.Length, (i, j) => matrix[rows[i], columns[j]]);

    public static double[,] Transpose(double[,] matrix) =>
        Build(matrix.GetLength(1), matrix.GetLength(0), (i, j) => matrix[j, i]);

    /// <summary>The matrix a·A + b·B.</summary>
    public static double[,] Combine(double a, double[,] first, double b, double[,] second) =>
        Build(first.GetLength(0), first.GetLength(1), (i, j) => (a * first[i, j]) + (b * second[i, j]));

    public static double[,] Product(double[,] left, double[,] right)
    {
        int inner = right.GetLength(0), columns = right.GetLength(1);
        double[,] result = new double[left.GetLength(0), columns];
        for (int i = 0; i < left.GetLength(0); i++)
        {
            for (int k = 0; k < inner; k++)
            {
                double factor = left[i, k];
                for (int j = 0; j < columns && factor != 0; j++)
                {
                    result[i, j] += factor * right[k, j];
                }
            }
        }

        return result;
    }

    /// <summary>The X with A·X = B. Its entries are not finite where A is singular.</summary>
    public static double[,] Solve(double[,] matrix, double[,] rightSides) =>
        Matrix<double>.Build.DenseOfArray(matrix).LU().Solve(Matrix<double>.Build.DenseOfArray(rightSides)).ToArray();

    public static double[][] Rows(double[,] matrix) => [.. Enumerable.Range(0, matrix.GetLength(0))
        .Select(i => Enumerable.Range(0, matrix.GetLength(1)).Select(j => matrix[i, j]).ToArray())];

    /// <summary>The largest absolute entry; NaN if there is one.</summary>
    public static double Largest(double[,] matrix)
    {
        double largest = 0;
        foreach (double entry in matrix)
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }

        return largest;
    }

    /// <summary>
    /// Replaces A by D⁻¹·A·D, whose rows and columns are of like size, and returns the diagonal of D. Its entries
    /// are powers of 2, so nothing is rounded (Parlett and Reinsch, 1969).
    /// </summary>
    public static double[] Balance(double[,] matrix)
    {
        int n = matrix.GetLength(0);
        double[] scales = new double[n];
        Array.Fill(scales, 1);
        bool changed = true;
        for (int sweep = 0; changed && sweep < 100; sweep++)
        {
            changed = false;
            for (int i = 0; i < n; i++)
            {
                double column = 0, row = 0;
                for (int j = 0; j < n; j++)
                {
                    column += j == i ? 0 : Math.Abs(matrix[j, i]);
                    row += j == i ? 0 : Math.Abs(matrix[i, j]);
                }

                double factor = double.IsNormal(row) && double.IsNormal(column)
                    ? Math.ScaleB(1, (Math.ILogB(row) - Math.ILogB(column)) / 2)
                    : 1;
                if ((column * factor) + (row / factor) < 0.95 * (column + row))
                {
                    (changed, scales[i]) = (true, scales[i] * factor);
                    for (int j = 0; j < n; j++)
                    {
                        (matrix[j, i], matrix[i, j]) = j == i
                            ? (matrix[i, i], matrix[i, i])
                            : (matrix[j, i] * factor, matrix[i, j] / factor);
                    }
                }
            }
        }

        return scales;
    }
}
