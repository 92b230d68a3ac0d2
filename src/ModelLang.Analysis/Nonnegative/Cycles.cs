namespace ModelLang.Analysis.Nonnegative;

internal static class Cycles
{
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
