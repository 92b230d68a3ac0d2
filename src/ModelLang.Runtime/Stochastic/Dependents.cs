using System.Runtime.InteropServices;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Follows the dependency graph from the counts that changed (Gibson and Bruck 2000). A <c>let</c> that keeps its
/// value, as a total population mostly does, passes nothing on.
/// </summary>
internal sealed class Dependents(JumpNetwork network, FlowRates rates)
{
    private readonly int[][] readers = network.Readers;
    private readonly int firstLet = network.IsCount.Length;
    private readonly bool[] isJumpListed = new bool[network.Jumps.Length], isLetListed = new bool[network.Lets.Length];
    private readonly int[] jumps = new int[network.Jumps.Length];
    private readonly List<int>[] levels = [.. Enumerable
        .Range(0, network.Lets.Select(let => let.Level + 1).DefaultIfEmpty().Max())
        .Select(_ => new List<int>())];

    private int count;

    /// <summary>Brings the <c>let</c>s up to date, and gives the jumps whose rates may have changed.</summary>
    public ReadOnlySpan<int> Of(List<int> states)
    {
        count = 0;
        foreach (int state in CollectionsMarshal.AsSpan(states))
        {
            rates.RefreshState(state);
            List(readers[state]);
        }

        foreach (List<int> level in levels)
        {
            foreach (int let in CollectionsMarshal.AsSpan(level))
            {
                isLetListed[let] = false;
                if (rates.RefreshLet(let))
                {
                    List(readers[firstLet + let]);
                }
            }

            level.Clear();
        }

        ReadOnlySpan<int> found = jumps.AsSpan(0, count);
        foreach (int jump in found)
        {
            isJumpListed[jump] = false;
        }

        return found;
    }

    private void List(int[] affected)
    {
        foreach (int reader in affected)
        {
            if (reader >= 0 && !isJumpListed[reader])
            {
                isJumpListed[reader] = true;
                jumps[count++] = reader;
            }
            else if (reader < 0 && !isLetListed[~reader])
            {
                isLetListed[~reader] = true;
                levels[network.Lets[~reader].Level].Add(~reader);
            }
        }
    }
}
