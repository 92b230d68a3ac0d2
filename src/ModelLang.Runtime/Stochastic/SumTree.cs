using System.Numerics;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Weights under a binary tree of their sums, to change one or choose one in logarithmic time. Each sum is computed
/// afresh from its two parts, so rounding does not build up over a run.
/// </summary>
internal sealed class SumTree
{
    private readonly int leaves;
    private readonly double[] sums;

    public SumTree(int count)
    {
        leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, 1));
        sums = new double[2 * leaves];
    }

    public double Total => sums[1];

    /// <summary>The sums follow only after <see cref="Resum(ReadOnlySpan{int})"/>.</summary>
    public ref double this[int index] => ref sums[leaves + index];

    public void Resum()
    {
        for (int node = leaves - 1; node > 0; node--)
        {
            sums[node] = sums[2 * node] + sums[(2 * node) + 1];
        }
    }

    public void Resum(ReadOnlySpan<int> changed)
    {
        if ((long)changed.Length * BitOperations.Log2((uint)leaves) >= leaves)
        {
            Resum();
            return;
        }

        foreach (int index in changed)
        {
            double sum = sums[leaves + index];
            for (int node = leaves + index; node > 1; node >>= 1)
            {
                sums[node >> 1] = sum += sums[node ^ 1];
            }
        }
    }

    /// <summary>
    /// The weight, above 0, in which a point below the total lies. The point becomes its place within it.
    /// </summary>
    public int Find(ref double point)
    {
        int node = 1;
        double rest = point;
        while (node < leaves)
        {
            node *= 2;
            if (rest >= sums[node] && sums[node + 1] > 0)
            {
                rest -= sums[node++];
            }
        }

        point = rest;
        return node - leaves;
    }
}
