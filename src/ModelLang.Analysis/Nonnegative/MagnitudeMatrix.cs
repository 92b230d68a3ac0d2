using System.Numerics;
using System.Runtime.InteropServices;

namespace ModelLang.Analysis.Nonnegative;

/// <summary>Products of nonnegative square matrices that neither overflow nor lose an entry to underflow.</summary>
internal static class MagnitudeMatrix
{
    private const double SafeRange = 1e290;

    /// <summary>The last factor times ... times the first.</summary>
    public static Magnitude[,] Product(IReadOnlyList<double[,]> factors, CancellationToken cancellation)
    {
        // Runs of factors are multiplied as doubles for as long as every term is sure to be in range.
        Magnitude[,]? earlier = null;
        double[,] run = factors[0];
        foreach (double[,] factor in factors.Skip(1))
        {
            cancellation.ThrowIfCancellationRequested();
            ((double low, double high), (double nextLow, double nextHigh)) = (Range(run), Range(factor));
            bool fits = low * nextLow > 1 / SafeRange && high * nextHigh < SafeRange;
            (earlier, run) = fits ? (earlier, Times(factor, run)) : (Times(run, earlier), factor);
        }

        return Times(run, earlier);
    }

    public static Magnitude[] Times(this double[,] matrix, Magnitude[] vector, bool transposed = false)
    {
        var result = new Magnitude[vector.Length];
        for (int i = 0; i < vector.Length; i++)
        {
            for (int j = 0; j < vector.Length; j++)
            {
                if (matrix[i, j] != 0)
                {
                    result[transposed ? j : i] += matrix[i, j] * vector[transposed ? i : j];
                }
            }
        }

        return result;
    }

    public static Span<double> Row(this double[,] matrix, int row) =>
        MemoryMarshal.CreateSpan(ref matrix[row, 0], matrix.GetLength(1));

    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) + (factor * new Vector<double>(source[i..]))).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    private static (double Low, double High) Range(double[,] matrix)
    {
        (double low, double high) = (1, 1);
        foreach (double entry in matrix)
        {
            (low, high) = (entry > 0 && entry < low ? entry : low, entry > high ? entry : high);
        }

        return (low, high);
    }

    private static double[,] Times(double[,] left, double[,] right)
    {
        int n = left.GetLength(0);
        double[,] result = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < n; k++)
            {
                if (left[i, k] != 0)
                {
                    AddScaled(result.Row(i), left[i, k], right.Row(k));
                }
            }
        }

        return result;
    }

    // A missing right factor is the identity.
    private static Magnitude[,] Times(double[,] left, Magnitude[,]? right)
    {
        int n = left.GetLength(0);
        var result = new Magnitude[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < n; k++)
            {
                Magnitude entry = left[i, k];
                if (right is null)
                {
                    result[i, k] = entry;
                    continue;
                }

                for (int j = 0; j < n && !entry.IsZero; j++)
                {
                    result[i, j] += entry * right[k, j];
                }
            }
        }

        return result;
    }
}
