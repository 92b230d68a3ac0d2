namespace ModelLang.Symbolic;

/// <summary>Walks over expressions that visit each node once and never recurse.</summary>
internal static class Dag
{
    /// <summary>
    /// The nodes under the roots, each after its arguments. A node for which <paramref name="enter"/> is false
    /// is listed, but its arguments are not followed.
    /// </summary>
    public static List<Expr> PostOrder(IEnumerable<Expr> roots, Func<Expr, bool>? enter = null)
    {
        var order = new List<Expr>();
        var seen = new HashSet<Expr>();
        var stack = new Stack<(Expr Node, int Next)>();
        foreach (Expr root in roots)
        {
            Visit(root);
            while (stack.TryPop(out (Expr Node, int Next) top))
            {
                if (top.Next == top.Node.Args.Length)
                {
                    order.Add(top.Node);
                    continue;
                }

                stack.Push((top.Node, top.Next + 1));
                Visit(top.Node.Args[top.Next]);
            }
        }

        return order;

        void Visit(Expr node)
        {
            if (seen.Add(node))
            {
                stack.Push((node, enter is null || enter(node) ? 0 : node.Args.Length));
            }
        }
    }

    /// <summary>
    /// Rebuilds an expression from the leaves up. Each node that has one of the traits in
    /// <paramref name="within"/> is passed to <paramref name="replace"/> once its arguments are rewritten.
    /// Share a <paramref name="done"/> table between calls that apply the same replacement.
    /// </summary>
    public static Expr Rewrite(Expr root, Traits within, Func<Expr, Expr> replace, Dictionary<Expr, Expr>? done = null)
    {
        done ??= [];
        foreach (Expr node in PostOrder([root], Pending))
        {
            if (Pending(node))
            {
                done[node] = replace(node.Pool.Rebuild(node, [.. node.Args.Select(Result)]));
            }
        }

        return Result(root);

        bool Pending(Expr node) => node.Has(within) && !done.ContainsKey(node);

        Expr Result(Expr node) => done.GetValueOrDefault(node, node);
    }

    /// <summary>Replaces whole nodes, all at once; a replacement is not searched again.</summary>
    public static Expr Substitute(Expr root, IReadOnlyDictionary<Expr, Expr> replacements)
    {
        Traits within = replacements.Keys.Aggregate(Traits.None, (traits, key) => traits | key.Traits);
        return Rewrite(root, within, node => node, new Dictionary<Expr, Expr>(replacements));
    }

    /// <summary>The symbols that the expressions refer to, at any time, without looking behind <c>let</c>s.</summary>
    public static IEnumerable<Symbol> Symbols(IEnumerable<Expr> roots) =>
        PostOrder(roots, node => !node.IsStatic)
            .Where(node => node.Op is Op.Reference or Op.Past or Op.Series)
            .Select(node => node.Symbol!)
            .Distinct();
}
