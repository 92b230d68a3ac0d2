using ModelLang.Analysis.Nonnegative;

namespace ModelLang.Analysis.Numerics;

/// <summary>The solution of a Newton step that may be singular.</summary>
/// <param name="Step">The δ with J·δ = −f, which changes no total that J leaves unchanged.</param>
/// <param name="Neutral">The number of such totals.</param>
/// <param name="Drifting">A state in a total that f changes all the same, or −1.</param>
internal sealed record NeutralStep(double[] Step, int Neutral, int Drifting);

/// <summary>
/// Gaussian elimination that tells a zero by cancellation, not by size: an entry is zero when it is a tiny share of
/// the terms that made it. So units and slow rates cannot pass for a neutral direction.
/// </summary>
internal static class NeutralSolver
{
    /// <param name="slope">The matrix J.</param>
    /// <param name="change">The vector f.</param>
    /// <param name="state">Where they were computed, which tells how exact f is.</param>
    /// <param name="diagonal">The size of the terms that may have cancelled on the diagonal of J.</param>
    /// <param name="noise">The share of the terms below which their sum is zero.</param>
    public static NeutralStep Solve(double[,] slope, double[] change, double[] state, double diagonal, double noise)
    {
        int n = change.Length;

        // Each row holds J, then −f, then the combination of the original rows that it is.
        double[,] rows = Matrices.Build(n, (2 * n) + 1, (i, j) =>
            j < n ? slope[i, j] : j == n ? -change[i] : j - n - 1 == i ? 1 : 0);
        double[,] sizes = Matrices.Build(n, n + 1, (i, j) => Math.Abs(rows[i, j]) + (i == j ? diagonal : 0));
        for (int i = 0; i < n; i++)
        {
            sizes[i, n] += Enumerable.Range(0, n).Sum(j => sizes[i, j] * Math.Abs(state[j]));
        }

        var pivots = new List<(int Row, int Column)>();
        int[] totals = [.. Enumerable.Range(0, n).Where(row => !Reduce(row))];
        int drifting = totals.FirstOrDefault(row => Math.Abs(rows[row, n]) > 100 * noise * sizes[row, n], -1);
        foreach (int row in totals)
        {
            for (int j = 0; j <= n; j++)
            {
                sizes[row, j] = Math.Abs(rows[row, j] = j < n ? rows[row, n + 1 + j] : 0);
            }

            // A total that is no new equation means a state that grows like a power of time, unless it starts at rest.
            Reduce(row);
        }

        double[] step = new double[n];
        foreach ((int row, int column) in Enumerable.Reverse(pivots))
        {
            double sum = rows[row, n];
            for (int j = 0; j < n; j++)
            {
                sum -= rows[row, j] * step[j];
            }

            step[column] = sum / rows[row, column];
        }

        return new NeutralStep(step, totals.Length, drifting);

        bool Reduce(int row)
        {
            foreach ((int other, int column) in pivots)
            {
                if (Math.Abs(rows[row, column]) > noise * sizes[row, column])
                {
                    double factor = rows[row, column] / rows[other, column];
                    MagnitudeMatrix.AddScaled(rows.Row(row), -factor, rows.Row(other));
                    MagnitudeMatrix.AddScaled(sizes.Row(row), Math.Abs(factor), sizes.Row(other));
                }

                rows[row, column] = 0;
            }

            int best = -1;
            for (int j = 0; j < n; j++)
            {
                rows[row, j] = Math.Abs(rows[row, j]) <= noise * sizes[row, j] ? 0 : rows[row, j];
                best = rows[row, j] != 0 && (best < 0 || Math.Abs(rows[row, j]) > Math.Abs(rows[row, best])) ? j : best;
            }

            if (best >= 0)
            {
                pivots.Add((row, best));
            }

            return best >= 0;
        }
    }
}
