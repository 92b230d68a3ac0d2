namespace ModelLang.Symbolic.Printing;

/// <summary>Prints expressions as LaTeX mathematics that needs only the amsmath package.</summary>
internal sealed class LatexPrinter : TypesetPrinter
{
    private const string Open = @"\left(", Close = @"\right)";

    private LatexPrinter()
        : base(Open, Close)
    {
    }

    /// <summary>The formula, or a note when it is longer than <paramref name="limit"/> characters.</summary>
    public static string Print(Expr expr, int limit = DefaultLimit) =>
        TryPrint(expr, limit) ?? @"\text{(too long to show)}";

    /// <summary>The whole formula, or null when it is longer than <paramref name="limit"/> characters.</summary>
    public static string? TryPrint(Expr expr, int limit = DefaultLimit) =>
        new LatexPrinter().Write(expr, limit) is (var text, true) ? text : null;

    protected override Piece[] Layout(Expr node) => node.Op switch
    {
        Op.Number => [Number(node.Value)],
        Op.Pi => [@"\pi "],
        Op.Reference when node.Symbol!.Role == Role.Initial => [.. Element(node), "(t_0)"],
        Op.Reference => Element(node),
        Op.Past => [.. Element(node), "(", node.Args[0], ")"],
        Op.Series => [LatexNames.Print(node.Symbol!.Name), Open, node.Args[0], Close],
        Op.Add or Op.Subtract => SumLayout(node),
        Op.Multiply =>
        [
            Tight(node.Args[0], Precedence.Product), StartsWithDigit(node.Args[1]) ? @" \cdot " : @"\,",
            Following(node.Args[1], Precedence.Product),
        ],
        Op.Divide => Signs.WithoutMinus(node.Args[0]) is { } top
            ? [@"-\frac{", top, "}{", node.Args[1], "}"]
            : [@"\frac{", node.Args[0], "}{", node.Args[1], "}"],
        Op.Negate => ["-", Following(node.Args[0], Precedence.Product)],
        Op.Power => [Tight(node.Args[0], Precedence.Atom), "^{", node.Args[1], "}"],
        Op.Sqrt => [@"\sqrt{", node.Args[0], "}"],
        Op.Abs => [@"\left|", node.Args[0], @"\right|"],
        Op.Floor => [@"\left\lfloor ", node.Args[0], @"\right\rfloor "],
        Op.Ceil => [@"\left\lceil ", node.Args[0], @"\right\rceil "],
        Op.Mod => Infix(node, @" \bmod ", Precedence.Power),
        Op.Less => Infix(node, " < ", Precedence.Sum),
        Op.LessOrEqual => Infix(node, @" \le ", Precedence.Sum),
        Op.Greater => Infix(node, " > ", Precedence.Sum),
        Op.GreaterOrEqual => Infix(node, @" \ge ", Precedence.Sum),
        Op.Equal => Infix(node, " = ", Precedence.Sum),
        Op.NotEqual => Infix(node, @" \ne ", Precedence.Sum),
        Op.And => Infix(node, @" \text{ and } ", Precedence.And),
        Op.Or => Infix(node, @" \text{ or } ", Precedence.Or),
        Op.Not => [@"\text{not }", Tight(node.Args[0], Precedence.Atom)],
        Op.If => Cases(node),
        Op.Sum or Op.Product =>
        [
            node.Op == Op.Sum ? @"\sum_{" : @"\prod_{", LatexNames.Print(node.Symbol!.Name), " = ", node.Args[0], "}^{",
            node.Args[1], "} ", Following(node.Args[2], Precedence.Product),
        ],
        Op.Integral =>
        [
            @"\int_{", node.Args[0], "}^{", node.Args[1], "} ", Following(node.Args[2], Precedence.Product),
            @"\,\mathrm{d}", LatexNames.Print(node.Symbol!.Name),
        ],
        Op.List => Arguments(node),
        Op.Pick => ["{", node.Args[0], "_{", node.Args[1] + 1, "}}"],
        _ => [Function(node.Op), .. Arguments(node)],
    };

    private static Piece[] Arguments(Expr node) =>
        [Open, .. Separated(node.Args.Select(arg => (Piece)arg), ", "), Close];

    private static string Function(Op op) => op switch
    {
        Op.Log10 => @"\log_{10}",
        Op.Sign or Op.New or Op.Expm1 or Op.Log1p or Op.Atan2 => $@"\operatorname{{{FunctionName(op)}}}",
        _ => @"\" + FunctionName(op),
    };

    private static string Number(double value) => Numerals.Text(Math.Abs(value)).Split('/', 'e') switch
    {
        _ when double.IsNaN(value) => @"\text{undefined}",
        _ when value < 0 => "-" + Number(-value),
        _ when double.IsInfinity(value) => @"\infty ",
        [var top, var bottom] when Numerals.Fraction(value) is not null => $@"\frac{{{top}}}{{{bottom}}}",
        ["1", var power] => $"10^{{{power}}}",
        [var digits, var power] => $@"{digits} \times 10^{{{power}}}",
        var digits => digits[0],
    };

    private static Piece[] Element(Expr node)
    {
        (string name, string lag) = NameParts.WithoutLag(node.Symbol!.Name);
        (string stem, string subscript, string primes) = LatexNames.Split(name);
        string open = $"{stem}_{{{subscript}{(subscript == "" ? "" : ",")}";
        return node.Indices.IsEmpty
            ? [LatexNames.Print(name), lag]
            : [open, .. Indices(node, LatexNames.Label), "}", primes, lag];
    }

    private static Piece[] Cases(Expr node) =>
    [
        @"\begin{cases} ",
        .. Branches(node).SelectMany<(Expr Value, Expr? Condition), Piece>(branch => branch.Condition is { } condition
            ? [branch.Value, @" & \text{if } ", condition, @" \\ "]
            : [branch.Value, @" & \text{otherwise} \end{cases}"]),
    ];
}
