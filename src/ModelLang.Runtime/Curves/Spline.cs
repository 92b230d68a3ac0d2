namespace ModelLang.Runtime.Curves;

/// <summary>The second derivatives of a cubic spline at its knots.</summary>
internal static class Spline
{
    /// <summary>For pieces of these widths and mean slopes. A natural spline is straight at both ends.</summary>
    public static double[] Curvatures(double[] widths, double[] slopes, bool periodic)
    {
        int n = widths.Length;
        double[] jumps = new double[n + 1];
        for (int i = 1; i < n; i++)
        {
            jumps[i] = 6 * (slopes[i] - slopes[i - 1]);
        }

        double[] natural = Solve(widths, jumps, 0);
        if (!periodic || n < 2)
        {
            return natural;
        }

        // Add as much of the solution with unit curvature at both ends as makes the slopes meet there.
        double[] unit = Solve(widths, new double[n + 1], 1);
        double first = widths[0], last = widths[^1];
        double end = ((6 * (slopes[0] - slopes[^1])) - (first * natural[1]) - (last * natural[n - 1]))
            / ((2 * (first + last)) + (first * unit[1]) + (last * unit[n - 1]));
        return [.. natural.Zip(unit, (a, b) => a + (end * b))];
    }

    // The Thomas algorithm, which needs no pivoting because the diagonal dominates.
    private static double[] Solve(double[] widths, double[] right, double ends)
    {
        int n = widths.Length;
        double[] upper = new double[n + 1];
        right[0] = right[n] = ends;
        for (int i = 1; i < n; i++)
        {
            double pivot = (2 * (widths[i - 1] + widths[i])) - (widths[i - 1] * upper[i - 1]);
            upper[i] = widths[i] / pivot;
            right[i] = (right[i] - (widths[i - 1] * right[i - 1])) / pivot;
        }

        for (int i = n - 1; i > 0; i--)
        {
            right[i] -= upper[i] * right[i + 1];
        }

        return right;
    }
}
