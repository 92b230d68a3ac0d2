using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// A linear delay equation as a matrix that acts on the past at Chebyshev points. Its eigenvalues approach the
/// characteristic roots faster than any power of the degree (Breda, Maset and Vermiglio 2005).
/// </summary>
internal static class DelayGenerator
{
    /// <param name="system">The equation.</param>
    /// <param name="delayed">The states whose past it uses.</param>
    /// <param name="degree">The number of points in the past.</param>
    public static Matrix<double> Of(DelayedJacobian system, int[] delayed, int degree)
    {
        int size = system.Present.RowCount;
        double[] nodes =
            [.. Enumerable.Range(0, degree + 1).Select(j => system.Horizon * (1 - Math.Cos(j * Math.PI / degree)) / 2)];
        double[] weights =
            [.. Enumerable.Range(0, degree + 1).Select(j => (j % 2 == 0 ? 1 : -1) * (j % degree == 0 ? 0.5 : 1))];
        var bases = new Dictionary<double, double[]>();
        double[] Basis(double lag) => bases.TryGetValue(lag, out double[]? known)
            ? known
            : bases[lag] = Lagrange(nodes, weights, lag);
        int Place(int node, int k) => node == 0 ? delayed[k] : size + ((node - 1) * delayed.Length) + k;

        int order = size + (degree * delayed.Length);
        Matrix<double> generator = Matrix<double>.Build.Dense(order, order);
        generator.SetSubMatrix(0, 0, system.Present);
        for (int node = 0; node <= degree; node++)
        {
            Matrix<double> share = system.Delayed(lag => Basis(lag)[node]);
            for (int k = 0; k < delayed.Length; k++)
            {
                for (int row = 0; row < size; row++)
                {
                    generator[row, Place(node, k)] += share[row, delayed[k]];
                }

                // The past drifts towards longer lags: its rate of change is minus its slope.
                for (int other = 1; other <= degree; other++)
                {
                    double slope = other == node ? 0 : weights[node] / weights[other] / (nodes[other] - nodes[node]);
                    generator[Place(other, k), Place(node, k)] -= slope;
                    generator[Place(other, k), Place(other, k)] += slope;
                }
            }
        }

        return generator;
    }

    private static double[] Lagrange(double[] nodes, double[] weights, double lag)
    {
        double[] terms = nodes.Contains(lag)
            ? [.. nodes.Select(node => node == lag ? 1.0 : 0)]
            : [.. nodes.Zip(weights, (node, weight) => weight / (lag - node))];
        double sum = terms.Sum();
        return [.. terms.Select(term => term / sum)];
    }
}
