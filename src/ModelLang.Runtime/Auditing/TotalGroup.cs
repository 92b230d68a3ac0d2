using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Auditing;

/// <summary>Totals that are linked by the states they share, as a dense matrix with a row for each.</summary>
/// <param name="States">The state of each column.</param>
/// <param name="Weights">The rows, one after another.</param>
internal sealed record TotalGroup(int[] States, double[] Weights)
{
    /// <summary>Elimination in a larger matrix would cost more than the steps, so its totals are kept apart.</summary>
    private const int MostEntries = 4096;

    public static List<TotalGroup> Of(ImmutableArray<LinearTotal> totals, int stateCount)
    {
        var users = new List<int>?[stateCount];
        for (int k = 0; k < totals.Length; k++)
        {
            foreach (int state in totals[k].States)
            {
                (users[state] ??= []).Add(k);
            }
        }

        List<TotalGroup> groups = [];
        bool[] isTaken = new bool[totals.Length];
        for (int first = 0; first < totals.Length; first++)
        {
            if (isTaken[first])
            {
                continue;
            }

            (List<int> members, List<int> states) = Reach(first, totals, users, isTaken);
            if (members.Count > 1 && (long)members.Count * states.Count <= MostEntries)
            {
                groups.Add(Dense(members.ConvertAll(k => totals[k]), states));
            }
            else
            {
                groups.AddRange(members.ConvertAll(k => new TotalGroup(totals[k].States, totals[k].Weights)));
            }
        }

        return groups;
    }

    // A breadth-first search, which uses up the lists of users.
    private static (List<int> Members, List<int> States) Reach(
        int first, ImmutableArray<LinearTotal> totals, List<int>?[] users, bool[] isTaken)
    {
        List<int> members = [first], states = [];
        isTaken[first] = true;
        for (int next = 0; next < members.Count; next++)
        {
            foreach (int state in totals[members[next]].States)
            {
                if (users[state] is { } sharing)
                {
                    users[state] = null;
                    states.Add(state);
                    sharing.RemoveAll(k => isTaken[k]);
                    sharing.ForEach(k => isTaken[k] = true);
                    members.AddRange(sharing);
                }
            }
        }

        return (members, states);
    }

    private static TotalGroup Dense(List<LinearTotal> rows, List<int> states)
    {
        double[] weights = new double[rows.Count * states.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            for (int k = 0; k < rows[row].States.Length; k++)
            {
                weights[(row * states.Count) + states.IndexOf(rows[row].States[k])] = rows[row].Weights[k];
            }
        }

        return new TotalGroup([.. states], weights);
    }
}
