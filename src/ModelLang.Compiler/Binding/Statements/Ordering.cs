namespace ModelLang.Compiler.Binding;

internal static class Ordering
{
    private const int LongestCycleShown = 8;

    /// <summary>
    /// The items, each after those it uses and otherwise in their own order, without recursion. A use that closes
    /// a cycle is passed over, and the cycle is given to <paramref name="onCycle"/>.
    /// </summary>
    public static List<T> UsedFirst<T>(
        IEnumerable<T> items, Func<T, IEnumerable<T>> uses, Action<List<T>>? onCycle = null)
        where T : class
    {
        var order = new List<T>();
        var isDone = new Dictionary<T, bool>(ReferenceEqualityComparer.Instance);
        var path = new List<(T Item, Queue<T> Uses)>();
        foreach (T root in items)
        {
            Visit(root);
            while (path is [.., var top])
            {
                if (top.Uses.TryDequeue(out T? next))
                {
                    Visit(next);
                    continue;
                }

                isDone[top.Item] = true;
                order.Add(top.Item);
                path.RemoveAt(path.Count - 1);
            }
        }

        return order;

        void Visit(T item)
        {
            if (isDone.TryAdd(item, false))
            {
                path.Add((item, new Queue<T>(uses(item))));
            }
            else if (!isDone[item])
            {
                onCycle?.Invoke([.. path.Select(step => step.Item).SkipWhile(other => other != item)]);
            }
        }
    }

    /// <summary>The message for names of which each uses the next, and the last the first.</summary>
    public static string DescribeCycle(IEnumerable<string> cycle)
    {
        string[] names = [.. cycle];
        string[] shown = names.Length > LongestCycleShown
            ? [.. names[..(LongestCycleShown - 1)], "...", names[^1]]
            : names;
        return $"{NameTable.Quote(names[0])} depends on itself"
            + (names.Length > 1 ? $": {string.Join(" -> ", shown)} -> {names[0]}." : ".");
    }
}
