namespace ModelLang.Symbolic;

/// <summary>A nonzero entry of a Jacobian.</summary>
internal readonly record struct Partial(int Row, int Column, Expr Value);

/// <summary>
/// Derivatives of unrolled expressions with respect to their leaves. Delayed states, series and integrals are
/// leaves too, each independent of the others. Steps have derivative 0, and a kink takes one of its sides.
/// </summary>
internal static class Derivative
{
    public static Expr Of(Expr expression, Expr leaf) =>
        Jacobian([expression], [leaf]) is [Partial only] ? only.Value : expression.Pool.Zero;

    /// <summary>The entries that are not identically zero, by row and then by column.</summary>
    public static List<Partial> Jacobian(IReadOnlyList<Expr> rows, IReadOnlyList<Expr> leaves)
    {
        ILookup<Expr, Expr> users = Dag.PostOrder(rows, IsSmooth)
            .Where(IsSmooth)
            .SelectMany(node => node.Args.Select(arg => (arg, node)))
            .ToLookup(edge => edge.arg, edge => edge.node);
        ILookup<Expr, int> rowsOf = Enumerable.Range(0, rows.Count).ToLookup(row => rows[row]);

        var entries = new List<Partial>();
        for (int column = 0; column < leaves.Count; column++)
        {
            foreach ((Expr node, Expr slope) in Propagate(leaves[column], users))
            {
                entries.AddRange(rowsOf[node].Where(_ => !slope.IsZero).Select(row => new Partial(row, column, slope)));
            }
        }

        return [.. entries.OrderBy(entry => entry.Row)];
    }

    private static bool IsSmooth(Expr node) =>
        node.Op is Op.If or Op.Mod or Op.Atan2 or Op.Min or Op.Max or >= Op.New and <= Op.Abs;

    // Only what lies above the leaf is visited, so a sparse Jacobian costs in proportion to its entries.
    private static Dictionary<Expr, Expr> Propagate(Expr leaf, ILookup<Expr, Expr> users)
    {
        ExprPool pool = leaf.Pool;
        var slopes = new Dictionary<Expr, Expr>();
        var pending = new PriorityQueue<Expr, int>([(leaf, leaf.Id)]);
        while (pending.TryDequeue(out Expr? node, out _))
        {
            if (slopes.ContainsKey(node))
            {
                continue;
            }

            slopes[node] = node == leaf ? pool.One : ChainRule(node, arg => slopes.GetValueOrDefault(arg, pool.Zero));
            foreach (Expr user in users[node])
            {
                pending.Enqueue(user, user.Id);
            }
        }

        return slopes;
    }

    private static Expr ChainRule(Expr node, Func<Expr, Expr> slope)
    {
        ExprPool pool = node.Pool;
        Expr a = node.Args[0], b = node.Args[^1], da = slope(a), db = slope(b);
        return node.Op switch
        {
            Op.New => da,
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Negate => -da,
            Op.Multiply => (da * b) + (a * db),
            Op.Divide => (da / b) - (a * db / Square(b)),
            Op.Power => (b * pool.Apply(Op.Power, a, b - 1) * da) + (node * pool.Apply(Op.Log, a) * db),
            Op.Exp => da * node,
            Op.Log => da / a,
            Op.Log10 => da / (Math.Log(10) * a),
            Op.Expm1 => da * pool.Apply(Op.Exp, a),
            Op.Log1p => da / (pool.One + a),
            Op.Sqrt => da / (2 * node),
            Op.Sin => da * pool.Apply(Op.Cos, a),
            Op.Cos => -(da * pool.Apply(Op.Sin, a)),
            Op.Tan => da * (Square(node) + 1),
            Op.Asin => da / pool.Apply(Op.Sqrt, 1 - Square(a)),
            Op.Acos => -(da / pool.Apply(Op.Sqrt, 1 - Square(a))),
            Op.Atan => da / (Square(a) + 1),
            Op.Atan2 => ((b * da) - (a * db)) / (Square(b) + Square(a)),
            Op.Sinh => da * pool.Apply(Op.Cosh, a),
            Op.Cosh => da * pool.Apply(Op.Sinh, a),
            Op.Tanh => da * (1 - Square(node)),
            Op.Saturate => (da / Square(pool.One + (b * a))) - (db * Square(node)),
            Op.Abs => da * pool.Apply(Op.Sign, a),
            Op.Min => pool.Apply(Op.If, pool.Apply(Op.LessOrEqual, a, b), da, db),
            Op.Max => pool.Apply(Op.If, pool.Apply(Op.GreaterOrEqual, a, b), da, db),
            Op.Mod => da - (db * pool.Apply(Op.Floor, a / b)),
            _ => pool.Apply(Op.If, a, slope(node.Args[1]), db),
        };
    }

    private static Expr Square(Expr a) => a.Pool.Apply(Op.Power, a, a.Pool.Number(2));
}
