namespace ModelLang.Symbolic.Printing;

/// <summary>Prints expressions in the syntax of the model language.</summary>
internal sealed class TextPrinter : Printer
{
    private readonly IReadOnlyDictionary<Symbol, string>? names;

    private TextPrinter(IReadOnlyDictionary<Symbol, string>? names)
        : base("(", ")") => this.names = names;

    /// <summary>The text, for a person: beyond <paramref name="limit"/> characters it ends in an ellipsis.</summary>
    public static string Print(Expr expr, int limit = DefaultLimit, IReadOnlyDictionary<Symbol, string>? names = null)
    {
        (string text, bool isWhole) = new TextPrinter(names).Write(expr, limit);
        return isWhole ? text : text + " ...";
    }

    /// <summary>The whole text, or null when it is longer than <paramref name="limit"/> characters.</summary>
    public static string? TryPrint(
        Expr expr, int limit = DefaultLimit, IReadOnlyDictionary<Symbol, string>? names = null) =>
        new TextPrinter(names).Write(expr, limit) is (var text, true) ? text : null;

    /// <summary>A loop as <c>i in 2..5</c>, or as <c>a in age</c> when it covers a named axis in the scope.</summary>
    public static string PrintLoop(Symbol index, Expr low, Expr high, IEnumerable<Expr> scope) =>
        $"{index.Name} in {NamedAxis(index, low, high, scope)?.Name ?? $"{Print(low)}..{Print(high)}"}";

    /// <summary>The axis with labels that a loop runs over from end to end, if it indexes one.</summary>
    public static Axis? NamedAxis(Symbol index, Expr low, Expr high, IEnumerable<Expr> scope) =>
        Dag.PostOrder(scope, node => node.Has(Traits.Index))
            .Where(node => node.Op is Op.Reference or Op.Past)
            .SelectMany(node => node.Symbol!.Axes.Where((_, i) => node.Indices[i].Symbol == index))
            .FirstOrDefault(axis =>
                !axis.Labels.IsEmpty && low == low.Pool.Number(axis.Low) && high == low.Pool.Number(axis.High));

    protected override Piece[] Layout(Expr node) => node.Op switch
    {
        Op.Number => [Numerals.Text(node.Value)],
        Op.Pi => ["pi"],
        Op.Reference when node.Symbol!.Role == Role.Initial => ["initial(", .. Element(node), ")"],
        Op.Reference => Element(node),
        Op.Past => [.. Element(node), "(", node.Args[0], ")"],
        Op.Series when node.Args[0] == node.Pool.Time => [NameOf(node)],
        Op.Series => [NameOf(node), "(", node.Args[0], ")"],
        Op.Add or Op.Subtract => SumLayout(node),
        Op.Multiply => [Tight(node.Args[0], Precedence.Product), "*", Following(node.Args[1], Precedence.Product)],
        Op.Divide => [Tight(node.Args[0], Precedence.Product), "/", Tight(node.Args[1], Precedence.Power)],
        Op.Negate => ["-", Following(node.Args[0], Precedence.Product)],
        Op.Power => [Tight(node.Args[0], Precedence.Atom), "^", Tight(node.Args[1], Precedence.Atom)],
        Op.Less => Infix(node, " < ", Precedence.Sum),
        Op.LessOrEqual => Infix(node, " <= ", Precedence.Sum),
        Op.Greater => Infix(node, " > ", Precedence.Sum),
        Op.GreaterOrEqual => Infix(node, " >= ", Precedence.Sum),
        Op.Equal => Infix(node, " == ", Precedence.Sum),
        Op.NotEqual => Infix(node, " != ", Precedence.Sum),
        Op.And => Infix(node, " and ", Precedence.And),
        Op.Or => Infix(node, " or ", Precedence.Or),
        Op.Not => ["not ", Tight(node.Args[0], Precedence.Atom)],
        Op.If =>
        [
            "if ", Tight(node.Args[0], Precedence.Or), " then ", Tight(node.Args[1], Precedence.Or),
            " else ", node.Args[2],
        ],
        Op.Integral =>
        [
            "integral(", node.Args[2], $" for {NameOf(node)} in ", Tight(node.Args[0], Precedence.Sum), " .. ",
            Tight(node.Args[1], Precedence.Sum), ")",
        ],
        Op.Sum or Op.Product =>
        [
            Call(node), node.Args[2], $" for {PrintLoop(node.Symbol!, node.Args[0], node.Args[1], [node.Args[2]])})",
        ],
        Op.List => ["[", .. Arguments(node), "]"],
        Op.Pick => [node.Args[0], "[", node.Args[1] + 1, "]"],
        _ => [Call(node), .. Arguments(node), ")"],
    };

    private static string Call(Expr node) => node.Op.ToString().ToLowerInvariant() + "(";

    private static Piece[] Arguments(Expr node) => Separated(node.Args.Select(arg => (Piece)arg), ", ");

    private string NameOf(Expr node) => names?.GetValueOrDefault(node.Symbol!) ?? node.Symbol!.Name;

    private Piece[] Element(Expr node)
    {
        (string name, string lag) = NameParts.WithoutLag(NameOf(node));
        return node.Indices.IsEmpty ? [name, lag] : [name, "[", .. Indices(node, label => label), "]", lag];
    }
}
