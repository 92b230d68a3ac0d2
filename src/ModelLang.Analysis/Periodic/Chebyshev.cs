using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Periodic;

/// <summary>Polynomials on [0, 1], given by their values at the Chebyshev-Lobatto points.</summary>
internal static class Chebyshev
{
    public const int Degree = 16;
    public const int Size = Degree + 1;

    /// <summary>Ascending, from exactly 0 to exactly 1.</summary>
    public static readonly double[] Nodes =
        [.. Enumerable.Range(0, Size).Select(j => (1 - double.CosPi((double)j / Degree)) / 2)];

    private static readonly double[,] Transform = Matrices.Build(Size, Size, (k, j) =>
        Halved(k) * Halved(j) * 2 / Degree * AtNode(k, j));

    /// <summary>
    /// Row i gives the integral from 0 to node i; the last row holds the weights of the whole interval.
    /// </summary>
    public static readonly double[,] Integral = Matrices.Product(
        Matrices.Build(Size, Size, (i, k) => Antiderivative(k, i) - Antiderivative(k, 0)), Transform);

    private static readonly double[,] Monomials = ShiftedPolynomials();

    /// <summary>The time of a node. The ends are exact, since a switch may lie just beyond them.</summary>
    public static double Time(double from, double to, int node) =>
        node == Degree ? to : from + ((to - from) * Nodes[node]);

    public static void Coefficients(ReadOnlySpan<double> values, Span<double> result)
    {
        for (int k = 0; k < Size; k++)
        {
            result[k] = Coefficient(values, k);
        }
    }

    /// <summary>The size of the last coefficients, which estimates the error of the polynomial.</summary>
    public static double Tail(ReadOnlySpan<double> values) =>
        Math.Max(Math.Abs(Coefficient(values, Degree)), Math.Abs(Coefficient(values, Degree - 1)));

    /// <summary>The same polynomial in powers of its variable.</summary>
    public static double[] Powers(ReadOnlySpan<double> coefficients)
    {
        double[] powers = new double[coefficients.Length];
        for (int k = coefficients.Length - 1; k >= 0; k--)
        {
            for (int power = 0; power <= k; power++)
            {
                powers[power] += coefficients[k] * Monomials[k, power];
            }
        }

        return powers;
    }

    /// <summary>The weight of each node's value in the value at a point, by the barycentric formula.</summary>
    public static void Weights(double point, Span<double> weights)
    {
        double total = 0;
        for (int j = 0; j < Size; j++)
        {
            if (point == Nodes[j])
            {
                weights.Clear();
                weights[j] = 1;
                return;
            }

            total += weights[j] = (j % 2 == 0 ? 1 : -1) * Halved(j) / (point - Nodes[j]);
        }

        foreach (ref double weight in weights)
        {
            weight /= total;
        }
    }

    // Taken about the first value, so that a constant has no other coefficient at all.
    private static double Coefficient(ReadOnlySpan<double> values, int k)
    {
        double sum = 0;
        for (int j = 1; j < Size; j++)
        {
            sum += Transform[k, j] * (values[j] - values[0]);
        }

        return k == 0 ? values[0] + sum : sum;
    }

    private static double Halved(int index) => index is 0 or Degree ? 0.5 : 1;

    private static double AtNode(int k, int node) => double.CosPi((double)k * (Degree - node) / Degree);

    private static double Antiderivative(int k, int node) => k switch
    {
        0 => AtNode(1, node) / 2,
        1 => AtNode(2, node) / 8,
        _ => ((AtNode(k + 1, node) / (k + 1)) - (AtNode(k - 1, node) / (k - 1))) / 4,
    };

    // T_k(2s − 1) in powers of s; the coefficients are whole numbers that a double holds exactly.
    private static double[,] ShiftedPolynomials()
    {
        double[,] table = new double[Size, Size];
        (table[0, 0], table[1, 0], table[1, 1]) = (1, -1, 2);
        for (int k = 2; k < Size; k++)
        {
            for (int power = 0; power <= k; power++)
            {
                table[k, power] = (power > 0 ? 4 * table[k - 1, power - 1] : 0) - (2 * table[k - 1, power])
                    - table[k - 2, power];
            }
        }

        return table;
    }
}
