using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Equilibria;

internal static class Contraction
{
    /// <summary>
    /// Whether a matrix without negative entries has a spectral radius below 1. That is so exactly when elimination
    /// on I − A meets positive pivots alone, whatever the scales of the rows and columns.
    /// </summary>
    public static bool Holds(Matrix<double> nonNegative)
    {
        int size = nonNegative.RowCount;
        double[,] a = nonNegative.ToArray();
        for (int k = 0; k < size; k++)
        {
            if (!(a[k, k] < 1 - 1e-9))
            {
                return false;
            }

            for (int i = k + 1; i < size; i++)
            {
                double factor = a[i, k] / (1 - a[k, k]);
                for (int j = k + 1; j < size; j++)
                {
                    a[i, j] += factor * a[k, j];
                }
            }
        }

        return true;
    }
}
