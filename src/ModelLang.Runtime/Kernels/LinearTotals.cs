using System.Collections.Immutable;

namespace ModelLang.Runtime.Kernels;

/// <summary>Weighted sums of states that the rates keep constant, whatever the settings. Events may not.</summary>
/// <param name="lengths">The number of terms in each sum.</param>
/// <param name="states">The state of each term, one sum after another.</param>
/// <param name="weights">The weight of each term.</param>
public sealed class LinearTotals(int[] lengths, int[] states, double[] weights)
{
    internal ImmutableArray<LinearTotal> All { get; } = Split(lengths, states, weights);

    private static ImmutableArray<LinearTotal> Split(int[] lengths, int[] states, double[] weights)
    {
        var all = new LinearTotal[lengths.Length];
        for (int k = 0, start = 0; k < all.Length; start += lengths[k++])
        {
            all[k] = new LinearTotal(states[start..(start + lengths[k])], weights[start..(start + lengths[k])]);
        }

        return [.. all];
    }
}

/// <summary>One weighted sum of states.</summary>
internal sealed record LinearTotal(int[] States, double[] Weights);
