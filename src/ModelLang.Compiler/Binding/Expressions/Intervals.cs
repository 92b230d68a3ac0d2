using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Bounds on a value, which may be wider than it ever gets.</summary>
internal readonly record struct Interval(double Low, double High, bool IsWhole)
{
    public static Interval Unknown => new(double.NegativeInfinity, double.PositiveInfinity, false);

    public bool IsWholeWithin(double low, double high) => IsWhole && Low >= low && High <= high;
}

/// <summary>
/// Bounds static expressions, so that most indices are known to be in range without running their loops.
/// </summary>
internal sealed class Intervals
{
    private readonly Dictionary<Symbol, Interval> indices = [];
    private readonly Dictionary<Expr, Interval> known = [];

    /// <summary>A fresh loop index that stays within these bounds.</summary>
    public Symbol NewIndex(string name, double low, double high)
    {
        var index = new Symbol(name, Role.Index);
        indices[index] = new Interval(low, high, true);
        return index;
    }

    public Interval Of(Expr root)
    {
        foreach (Expr node in Dag.PostOrder([root], node => !known.ContainsKey(node)))
        {
            if (!known.ContainsKey(node))
            {
                Interval bounds = Compute(node);
                known[node] = double.IsFinite(bounds.Low) && double.IsFinite(bounds.High) ? bounds : Interval.Unknown;
            }
        }

        return known[root];
    }

    private static Interval Hull(IEnumerable<Interval> parts) => parts.Aggregate((a, b) =>
        new Interval(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High), a.IsWhole && b.IsWhole));

    // For an operation that is monotone in each argument.
    private static Interval Corners(Op op, Interval a, Interval b, bool isWhole) => Hull(
        from x in new[] { a.Low, a.High }
        from y in new[] { b.Low, b.High }
        let corner = Arithmetic.Apply(op, x, y)
        select new Interval(corner, corner, isWhole));

    private Interval Compute(Expr node)
    {
        if (node.Args.IsEmpty)
        {
            return node.IsNumber ? new Interval(node.Value, node.Value, double.IsInteger(node.Value))
                : node.Symbol is null ? Interval.Unknown : indices.GetValueOrDefault(node.Symbol, Interval.Unknown);
        }

        Interval a = known[node.Args[0]], b = known[node.Args[^1]];
        return node.Op switch
        {
            Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Min or Op.Max =>
                Corners(node.Op, a, b, a.IsWhole && b.IsWhole),
            Op.Divide when b.Low > 0 => Corners(node.Op, a, b, isWhole: false),
            Op.Floor or Op.Ceil => Corners(node.Op, a, b, isWhole: true),
            Op.Abs => new Interval(0, Math.Max(-a.Low, a.High), a.IsWhole),
            Op.Mod when a.IsWhole && b.IsWhole && b.Low > 0 => new Interval(0, b.High - 1, true),
            >= Op.Less and <= Op.Not => new Interval(0, 1, true),
            Op.If => Hull([known[node.Args[1]], b]),
            Op.List => Hull(node.Args.Select(arg => known[arg])),
            Op.Pick when b.IsWholeWithin(0, node.Args[0].Args.Length - 1) => a,
            _ => Interval.Unknown,
        };
    }
}
