using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation.Conservation;

/// <summary>The solutions of sparse homogeneous linear equations.</summary>
internal static class NullSpace<T>
    where T : struct, IWeight<T>
{
    private const double PivotThreshold = 0.1;
    private const int MostTidiedEntries = 100;

    /// <summary>
    /// A basis in which each vector is 1 at its pivot and the others are 0 there. The equations, which map
    /// unknowns to nonzero coefficients, are used up.
    /// </summary>
    public static List<(int Pivot, Dictionary<int, T> Entries)> Basis(
        IReadOnlyList<Dictionary<int, T>> equations,
        int unknowns,
        T one,
        CancellationToken cancellation,
        Budget? budget = null)
    {
        List<(int Unknown, Dictionary<int, T> Value)> solved = Eliminate(equations, unknowns, budget, cancellation);
        int[] free = [.. Enumerable.Range(0, unknowns).Except(solved.Select(step => step.Unknown))];
        var inFree = free.ToDictionary(unknown => unknown, unknown => new Dictionary<int, T> { [unknown] = one });
        for (int step = solved.Count - 1; step >= 0; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            Dictionary<int, T> value = inFree[solved[step].Unknown] = [];
            foreach ((int other, T times) in solved[step].Value)
            {
                budget?.Spend(inFree[other].Count);
                AddTo(value, times, inFree[other]);
            }
        }

        List<(int Pivot, Dictionary<int, T> Entries)> basis = [.. inFree
            .SelectMany(unknown => unknown.Value.Select(entry => (Pivot: entry.Key, unknown.Key, entry.Value)))
            .GroupBy(entry => entry.Pivot, (pivot, all) => (pivot, all.ToDictionary(e => e.Key, e => e.Value)))];
        return basis.Sum(vector => vector.Entries.Count) <= MostTidiedEntries ? Tidy(basis, one) : basis;
    }

    public static void AddTo<TKey>(Dictionary<TKey, T> sum, T times, IEnumerable<KeyValuePair<TKey, T>> terms)
        where TKey : notnull
    {
        foreach ((TKey key, T term) in terms)
        {
            T value = sum.Remove(key, out T old) ? old + (times * term) : times * term;
            if (!value.IsZero)
            {
                sum[key] = value;
            }
        }
    }

    // Short equations and rare unknowns go first, which keeps the rest sparse.
    private static List<(int, Dictionary<int, T>)> Eliminate(
        IReadOnlyList<Dictionary<int, T>> equations, int unknowns, Budget? budget, CancellationToken cancellation)
    {
        HashSet<int>[] users = [.. Enumerable.Range(0, unknowns).Select(_ => new HashSet<int>())];
        var shortest = new PriorityQueue<int, (int Length, int Equation)>();
        for (int e = 0; e < equations.Count; e++)
        {
            shortest.Enqueue(e, (equations[e].Count, e));
            foreach (int unknown in equations[e].Keys)
            {
                users[unknown].Add(e);
            }
        }

        var solved = new List<(int, Dictionary<int, T>)>();
        while (solved.Count < unknowns && shortest.TryDequeue(out int next, out (int Length, int Equation) key))
        {
            cancellation.ThrowIfCancellationRequested();
            Dictionary<int, T> equation = equations[next];
            if (key.Length != equation.Count || key.Length == 0)
            {
                continue;
            }

            double least = PivotThreshold * equation.Values.Max(weight => weight.Merit);
            (int pivot, T slope) =
                equation.MinBy(entry => (entry.Value.Merit < least, users[entry.Key].Count, -entry.Key));
            var value = equation.Where(entry => entry.Key != pivot).ToDictionary(e => e.Key, e => -e.Value / slope);
            solved.Add((pivot, value));
            equation.Clear();
            foreach (int user in users[pivot])
            {
                if (equations[user].Remove(pivot, out T times))
                {
                    budget?.Spend(value.Count);
                    AddTo(equations[user], times, value);
                    shortest.Enqueue(user, (equations[user].Count, user));
                    foreach (int unknown in value.Keys)
                    {
                        users[unknown].Add(user);
                    }
                }
            }
        }

        return solved;
    }

    // Exchanges pivots while that helps, so that an enzyme's totals read E + C and S + C + P, with no minus.
    private static List<(int Pivot, Dictionary<int, T> Entries)> Tidy(
        List<(int Pivot, Dictionary<int, T> Entries)> basis, T one)
    {
        while (true)
        {
            var best = basis
                .SelectMany((vector, i) =>
                    vector.Entries.Keys.Where(key => key != vector.Pivot).Select(key => Exchange(i, key)))
                .Prepend(basis)
                .MinBy(candidate => (
                    candidate.Sum(vector => vector.Entries.Values.Count(weight => weight.IsNegative)),
                    candidate.Sum(vector => vector.Entries.Count),
                    candidate.Sum(vector => vector.Pivot)))!;
            if (best == basis)
            {
                return basis;
            }

            basis = best;
        }

        List<(int Pivot, Dictionary<int, T> Entries)> Exchange(int chosen, int pivot)
        {
            Dictionary<int, T> old = basis[chosen].Entries;
            var rest = old.Where(entry => entry.Key != pivot).ToDictionary(e => e.Key, e => e.Value / old[pivot]);
            return [.. basis.Select((vector, i) =>
            {
                Dictionary<int, T> entries = i == chosen ? new(rest) { [pivot] = one } : new(vector.Entries);
                if (i != chosen && entries.Remove(pivot, out T times))
                {
                    AddTo(entries, -times, rest);
                }

                return (i == chosen ? pivot : vector.Pivot, entries);
            })];
        }
    }
}
