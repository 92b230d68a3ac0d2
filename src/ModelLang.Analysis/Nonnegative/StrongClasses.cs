namespace ModelLang.Analysis.Nonnegative;

/// <summary>The classes of a directed graph within which every node leads to every other.</summary>
internal static class StrongClasses
{
    /// <summary>Tarjan's algorithm. A class comes after all those that it leads to; its members are in order.</summary>
    public static List<int[]> Of(int count, Func<int, int, bool> leads)
    {
        const int Placed = int.MaxValue;
        int[] order = new int[count], lowest = new int[count], nextTarget = new int[count];
        Stack<int> path = [], unplaced = [];
        List<int[]> classes = [];
        int visited = 0;
        for (int root = 0; root < count; root++)
        {
            if (order[root] == 0)
            {
                Enter(root);
            }

            while (path.TryPeek(out int node))
            {
                int target = nextTarget[node];
                if (target == count)
                {
                    Leave(path.Pop());
                }
                else if (!leads(node, target))
                {
                    nextTarget[node]++;
                }
                else if (order[target] == 0)
                {
                    Enter(target);
                }
                else
                {
                    lowest[node] = Math.Min(lowest[node], lowest[target]);
                    nextTarget[node]++;
                }
            }
        }

        return classes;

        void Enter(int node)
        {
            order[node] = lowest[node] = ++visited;
            path.Push(node);
            unplaced.Push(node);
        }

        void Leave(int node)
        {
            List<int> members = [];
            while (lowest[node] == order[node])
            {
                members.Add(unplaced.Pop());
                lowest[members[^1]] = Placed;
            }

            if (members.Count > 0)
            {
                classes.Add([.. members.Order()]);
            }
        }
    }

    /// <summary>The greatest common divisor of the lengths of a class's cycles; 0 when it has none.</summary>
    public static int Period(int[] members, Func<int, int, bool> leads)
    {
        var depths = new Dictionary<int, int> { [members[0]] = 0 };
        var waiting = new Queue<int>([members[0]]);
        long period = 0;
        while (waiting.TryDequeue(out int node))
        {
            foreach (int target in members.Where(target => leads(node, target)))
            {
                if (depths.TryAdd(target, depths[node] + 1))
                {
                    waiting.Enqueue(target);
                }

                period = MathNet.Numerics.Euclid.GreatestCommonDivisor(period, depths[node] + 1 - depths[target]);
            }
        }

        return (int)period;
    }
}
