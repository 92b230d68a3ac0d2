using System.Collections.Immutable;

namespace ModelLang.Symbolic;

/// <summary>
/// A node of the expression DAG. Nodes of one pool that have the same structure are the same object.
/// A long sum is a deep chain, so walk expressions with <see cref="Dag"/> and never by plain recursion.
/// </summary>
internal sealed class Expr(ExprPool pool, int id, Op op, ImmutableArray<Expr> args, double value, Symbol? symbol)
{
    public ExprPool Pool { get; } = pool;

    /// <summary>The order of creation, so every node's id exceeds those of its arguments.</summary>
    public int Id { get; } = id;

    public Op Op { get; } = op;

    public ImmutableArray<Expr> Args { get; } = args;

    /// <summary>The value of a <see cref="Op.Number"/>.</summary>
    public double Value { get; } = value;

    public Symbol? Symbol { get; } = symbol;

    public Traits Traits { get; } = TraitsOf(op, args, symbol);

    public bool IsNumber => Op == Op.Number;

    public bool IsZero => IsNumber && Value == 0;

    public bool IsOne => IsNumber && Value == 1;

    /// <summary>Made of numbers and loop indices alone, so the compiler can evaluate it.</summary>
    public bool IsStatic => (Traits & ~Traits.Index) == 0;

    /// <summary>The index arguments of a reference, present or past.</summary>
    public ReadOnlySpan<Expr> Indices => Args.AsSpan()[(Op == Op.Past ? 1 : 0)..];

    public static Expr operator +(Expr a, Expr b) => a.Pool.Apply(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => a.Pool.Apply(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => a.Pool.Apply(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => a.Pool.Apply(Op.Divide, a, b);

    public static Expr operator -(Expr a) => a.Pool.Apply(Op.Negate, a);

    public static Expr operator +(Expr a, double b) => a + a.Pool.Number(b);

    public static Expr operator -(Expr a, double b) => a - a.Pool.Number(b);

    public static Expr operator -(double a, Expr b) => b.Pool.Number(a) - b;

    public static Expr operator *(double a, Expr b) => b.Pool.Number(a) * b;

    public static Expr operator /(Expr a, double b) => a / a.Pool.Number(b);

    public static Expr operator /(double a, Expr b) => b.Pool.Number(a) / b;

    public bool Has(Traits any) => (Traits & any) != 0;

    /// <summary>The flat position of a reference whose indices are numbers; −1 when out of range.</summary>
    public int Position()
    {
        Span<double> indices = stackalloc double[Indices.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            indices[i] = Indices[i].IsNumber ? Indices[i].Value : double.NaN;
        }

        return Symbol!.Flatten(indices);
    }

    public override int GetHashCode() => Id;

    private static Traits TraitsOf(Op op, ImmutableArray<Expr> args, Symbol? symbol)
    {
        Traits traits = op switch
        {
            Op.Reference => symbol!.Role switch
            {
                Role.Time => Traits.Time,
                Role.State => Traits.State,
                Role.Let => Traits.Let | (symbol.Carries & ~Traits.Index),
                Role.Index => Traits.Index,
                Role.Integration => Traits.Index | Traits.Time,
                _ => Traits.Setting,
            },
            Op.Past => Traits.Past,
            Op.Series => Traits.Series,
            Op.New => Traits.New,
            Op.Sum or Op.Product => Traits.Index,
            Op.Integral => Traits.Integral | Traits.Index,
            _ => Traits.None,
        };
        foreach (Expr arg in args)
        {
            traits |= arg.Traits;
        }

        return traits;
    }
}
