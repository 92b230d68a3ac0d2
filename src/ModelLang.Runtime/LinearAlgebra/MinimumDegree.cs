using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// An order of elimination that keeps the factors sparse: approximate minimum degree on the graph of A + Aᵀ
/// (Amestoy, Davis and Duff 1996), without supervariables. An eliminated unknown lives on as an element, the
/// clique of its neighbours, so the graph never grows.
/// </summary>
internal sealed class MinimumDegree
{
    private readonly List<int>[] neighbours, elements;
    private readonly int[]?[] members;
    private readonly int[] degrees, inClique, counted, outside;
    private readonly bool[] isGone;
    private readonly PriorityQueue<int, long> queue = new();

    private MinimumDegree(SparsePattern pattern)
    {
        int n = pattern.Size;
        (neighbours, elements, members) = (new List<int>[n], new List<int>[n], new int[n][]);
        (degrees, inClique, counted, outside, isGone) = (new int[n], new int[n], new int[n], new int[n], new bool[n]);
        SparsePattern transpose = pattern.Transpose().Pattern;
        for (int i = 0; i < n; i++)
        {
            (neighbours[i], elements[i], inClique[i]) = ([], [], ~i);
            Join(pattern.Row(i), neighbours[i], ~i);
            Join(transpose.Row(i), neighbours[i], ~i);
            isGone[i] = neighbours[i].Count > 16 + (10 * Math.Sqrt(n));
        }
    }

    /// <summary>The unknowns in order, and the entries and multiplications that diagonal pivots then need.</summary>
    public static (int[] Order, long Entries, double Operations) Of(SparsePattern pattern) =>
        new MinimumDegree(pattern).Run();

    private (int[], long, double) Run()
    {
        // Unknowns that touch nearly all others go last; updating them would take quadratic time.
        int[] dense = [.. Enumerable.Range(0, isGone.Length).Where(i => isGone[i])];
        for (int i = 0; i < isGone.Length; i++)
        {
            Enqueue(i, neighbours[i].Count(other => !isGone[other]));
        }

        var order = new List<int>(isGone.Length);
        long entries = (long)dense.Length * dense.Length;
        double operations = Math.Pow(dense.Length, 3) / 3;
        while (queue.TryDequeue(out int pivot, out long key))
        {
            if (!isGone[pivot] && key >> 32 == degrees[pivot])
            {
                order.Add(pivot);
                long width = Eliminate(pivot, order.Count) + dense.Length;
                (entries, operations) = (entries + (2 * width) + 1, operations + (width * width));
            }
        }

        return ([.. order, .. dense], entries, operations);
    }

    private void Enqueue(int unknown, int degree)
    {
        degrees[unknown] = degree;
        queue.Enqueue(unknown, ((long)degree << 32) + unknown);
    }

    private void Join(ReadOnlySpan<int> unknowns, List<int> clique, int stamp)
    {
        foreach (int unknown in unknowns)
        {
            if (inClique[unknown] != stamp && (stamp < 0 || !isGone[unknown]))
            {
                inClique[unknown] = stamp;
                clique.Add(unknown);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Eliminate(int pivot, int stamp)
    {
        isGone[pivot] = true;
        List<int> clique = [];
        Join([.. neighbours[pivot]], clique, stamp);
        foreach (int element in elements[pivot])
        {
            Join(members[element], clique, stamp);
            members[element] = null;
        }

        // How many members each adjacent element has outside the new one.
        foreach (int unknown in clique)
        {
            foreach (int element in elements[unknown])
            {
                outside[element] = (counted[element] == stamp ? outside[element] : members[element]?.Length ?? 0) - 1;
                counted[element] = stamp;
            }
        }

        Predicate<int> isCovered = other => isGone[other] || inClique[other] == stamp;
        Predicate<int> isAbsorbed = element => outside[element] <= 0;
        foreach (int unknown in clique)
        {
            neighbours[unknown].RemoveAll(isCovered);
            elements[unknown].RemoveAll(isAbsorbed);
            long degree = neighbours[unknown].Count;
            foreach (int element in elements[unknown])
            {
                degree += outside[element];
            }

            elements[unknown].Add(pivot);
            Enqueue(unknown, (int)Math.Min(Math.Min(degree, degrees[unknown] - 1) + clique.Count - 1, isGone.Length));
        }

        members[pivot] = [.. clique];
        return clique.Count;
    }
}
