using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Replaces references to <c>let</c>s by their definitions. Sums stay sums.</summary>
internal sealed class LetInliner
{
    private readonly Dictionary<Symbol, Definition> inlined = [];
    private readonly Dictionary<Expr, Expr> done = [];

    public LetInliner(IEnumerable<Definition> lets)
    {
        foreach (Definition let in lets)
        {
            Add(let);
        }
    }

    /// <summary>Adds a <c>let</c> after all those it uses.</summary>
    public void Add(Definition let) => inlined[let.Symbol] = let with { Value = Inline(let.Value) };

    public Expr Inline(Expr expression) => Dag.Rewrite(
        expression,
        Traits.Let,
        node => node is { Op: Op.Reference, Symbol.Role: Role.Let } ? inlined[node.Symbol].At(node.Indices) : node,
        done);

    /// <summary>The value that an expression had at another time, with its <c>let</c>s inlined.</summary>
    public Expr At(Expr expression, Expr time) => Dag.Rewrite(
        Inline(expression),
        Traits.Time | Traits.State,
        node => node == node.Pool.Time ? time
            : node is { Op: Op.Reference, Symbol.Role: Role.State } ? node.Pool.Past(node.Symbol, time, node.Indices)
            : node);
}
