using System.Collections.Immutable;

namespace ModelLang.Symbolic;

/// <summary>Makes and shares the expressions of one model. Safe to use from several threads.</summary>
internal sealed class ExprPool
{
    private readonly Dictionary<Key, Expr> nodes = [];
    private readonly Lock gate = new();

    public ExprPool()
    {
        Zero = Number(0);
        One = Number(1);
        Pi = Intern(Op.Pi, [], 0, null);
        Time = Reference(new Symbol("t", Role.Time));
    }

    public Expr Zero { get; }

    public Expr One { get; }

    public Expr Pi { get; }

    public Expr Time { get; }

    /// <summary>How many nodes exist; symbolic work measures its budget by it.</summary>
    public int Count => nodes.Count;

    public Expr Number(double value) => Intern(Op.Number, [], value == 0 ? 0 : value, null);

    public Expr Reference(Symbol symbol, params ReadOnlySpan<Expr> indices) =>
        Intern(Op.Reference, [.. indices], 0, symbol);

    /// <summary>A reference to the element at a flat position.</summary>
    public Expr Element(Symbol symbol, int position) =>
        Reference(symbol, [.. symbol.Unflatten(position).Select(index => Number(index))]);

    public Expr Past(Symbol state, Expr time, params ReadOnlySpan<Expr> indices) =>
        time == Time ? Reference(state, indices) : Intern(Op.Past, [time, .. indices], 0, state);

    public Expr Series(Symbol series, Expr time) => Intern(Op.Series, [time], 0, series);

    /// <summary>A sum, product or integral of <paramref name="body"/> over <paramref name="variable"/>.</summary>
    public Expr Reduce(Op op, Symbol variable, Expr low, Expr high, Expr body) =>
        body.IsZero && op != Op.Product ? Zero : Intern(op, [low, high, body], 0, variable);

    /// <summary>Any operation that has no symbol, with constants folded and identities removed.</summary>
    public Expr Apply(Op op, params ReadOnlySpan<Expr> args) =>
        Identities.Fold(this, op, args) ?? Intern(op, [.. args], 0, null);

    public Expr Total(IEnumerable<Expr> terms) => terms.Aggregate(Zero, (sum, term) => sum + term);

    /// <summary>The same operation as <paramref name="node"/> on other arguments.</summary>
    public Expr Rebuild(Expr node, ReadOnlySpan<Expr> args) => node.Op switch
    {
        _ when args.SequenceEqual(node.Args.AsSpan()) => node,
        Op.Reference => Reference(node.Symbol!, args),
        Op.Past => Past(node.Symbol!, args[0], args[1..]),
        Op.Series => Series(node.Symbol!, args[0]),
        Op.Sum or Op.Product or Op.Integral => Reduce(node.Op, node.Symbol!, args[0], args[1], args[2]),
        _ => Apply(node.Op, args),
    };

    private Expr Intern(Op op, ImmutableArray<Expr> args, double value, Symbol? symbol)
    {
        var key = new Key(op, args, value, symbol);
        lock (gate)
        {
            if (!nodes.TryGetValue(key, out Expr? node))
            {
                nodes.Add(key, node = new Expr(this, nodes.Count, op, args, value, symbol));
            }

            return node;
        }
    }

    private readonly record struct Key(Op Op, ImmutableArray<Expr> Args, double Value, Symbol? Symbol)
    {
        public bool Equals(Key other) =>
            Op == other.Op && Value.Equals(other.Value) && Symbol == other.Symbol
            && Args.AsSpan().SequenceEqual(other.Args.AsSpan());

        public override int GetHashCode()
        {
            var hash = new HashCode();
            hash.Add((int)Op);
            hash.Add(Value.GetHashCode());
            hash.Add(Symbol?.GetHashCode() ?? 0);
            foreach (Expr arg in Args)
            {
                hash.Add(arg.Id);
            }

            return hash.ToHashCode();
        }
    }
}
