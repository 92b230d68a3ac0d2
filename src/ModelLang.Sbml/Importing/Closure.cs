namespace ModelLang.Sbml.Importing;

internal static class Closure
{
    /// <summary>The first items, and all that can be reached from them.</summary>
    public static HashSet<T> Of<T>(IEnumerable<T> first, Func<T, IEnumerable<T>> next)
    {
        HashSet<T> reached = [.. first];
        var pending = new Stack<T>(reached);
        while (pending.TryPop(out T? item))
        {
            foreach (T other in next(item).Where(reached.Add))
            {
                pending.Push(other);
            }
        }

        return reached;
    }
}
