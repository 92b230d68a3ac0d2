using System.Security;

namespace ModelLang.Symbolic.Printing;

/// <summary>Prints expressions as MathML Core, to stand inside a <c>math</c> element. Names stay text.</summary>
internal sealed class MathMlPrinter : TypesetPrinter
{
    private const string Open = "<mrow><mo>(</mo>", Close = "<mo>)</mo></mrow>", Comma = "<mo>,</mo>";
    private const string Minus = "<mo>−</mo>", Sign = """<mo form="prefix">−</mo>""";
    private const string ThinSpace = """<mspace width="0.17em"></mspace>""";

    private MathMlPrinter()
        : base(Open, Close)
    {
    }

    /// <summary>One <c>mrow</c>, with a note in it when the markup is longer than <paramref name="limit"/>.</summary>
    public static string Print(Expr expr, int limit = DefaultLimit) =>
        TryPrint(expr, limit) ?? "<mrow><mtext>(too long to show)</mtext></mrow>";

    /// <summary>One <c>mrow</c>, or null when the markup is longer than <paramref name="limit"/> characters.</summary>
    public static string? TryPrint(Expr expr, int limit = DefaultLimit) =>
        new MathMlPrinter().Write(expr, limit) is (var text, true) ? $"<mrow>{text}</mrow>" : null;

    public static string PrintName(string name) => string.Concat(Name(name, []).Select(piece => piece.Text));

    protected override Piece[] Layout(Expr node) => node.Op switch
    {
        Op.Number => [Number(node.Value)],
        Op.Pi => ["<mi>π</mi>"],
        Op.Reference when node.Symbol!.Role == Role.Initial => [.. Element(node), Open + PrintName("t0") + Close],
        Op.Reference => Element(node),
        Op.Past => [.. Element(node), Open, node.Args[0], Close],
        Op.Series => [PrintName(node.Symbol!.Name), Open, node.Args[0], Close],
        Op.Add or Op.Subtract => SumLayout(node, "<mo>+</mo>", Minus),
        Op.Multiply =>
        [
            Tight(node.Args[0], Precedence.Product), StartsWithDigit(node.Args[1]) ? "<mo>·</mo>" : ThinSpace,
            Following(node.Args[1], Precedence.Product),
        ],
        Op.Divide => Signs.WithoutMinus(node.Args[0]) is { } top
            ? [Sign, .. Tag("mfrac", [top], [node.Args[1]])]
            : Tag("mfrac", [node.Args[0]], [node.Args[1]]),
        Op.Negate => [Sign, Following(node.Args[0], Precedence.Product)],
        Op.Power => Tag("msup", [Tight(node.Args[0], Precedence.Atom)], [node.Args[1]]),
        Op.Sqrt => Tag("msqrt", [node.Args[0]]),
        Op.Abs => Fenced('|', node.Args[0], '|'),
        Op.Floor => Fenced('⌊', node.Args[0], '⌋'),
        Op.Ceil => Fenced('⌈', node.Args[0], '⌉'),
        Op.Mod => Infix(node, "<mo>mod</mo>", Precedence.Power),
        Op.Less => Infix(node, "<mo>&lt;</mo>", Precedence.Sum),
        Op.LessOrEqual => Infix(node, "<mo>≤</mo>", Precedence.Sum),
        Op.Greater => Infix(node, "<mo>&gt;</mo>", Precedence.Sum),
        Op.GreaterOrEqual => Infix(node, "<mo>≥</mo>", Precedence.Sum),
        Op.Equal => Infix(node, "<mo>=</mo>", Precedence.Sum),
        Op.NotEqual => Infix(node, "<mo>≠</mo>", Precedence.Sum),
        Op.And => Infix(node, "<mo>and</mo>", Precedence.And),
        Op.Or => Infix(node, "<mo>or</mo>", Precedence.Or),
        Op.Not => ["<mo>not</mo>", Tight(node.Args[0], Precedence.Atom)],
        Op.If => Cases(node),
        Op.Sum or Op.Product =>
        [
            .. Tag(
                "munderover",
                [node.Op == Op.Sum ? "<mo>∑</mo>" : "<mo>∏</mo>"],
                [PrintName(node.Symbol!.Name), "<mo>=</mo>", node.Args[0]],
                [node.Args[1]]),
            Following(node.Args[2], Precedence.Product),
        ],
        Op.Integral =>
        [
            .. Tag("msubsup", ["<mo>∫</mo>"], [node.Args[0]], [node.Args[1]]),
            Following(node.Args[2], Precedence.Product),
            ThinSpace + """<mi mathvariant="normal">d</mi>""" + PrintName(node.Symbol!.Name),
        ],
        Op.List => Arguments(node),
        Op.Pick => Tag("msub", [node.Args[0]], [node.Args[1] + 1]),
        Op.Log10 => ["<msub><mi>log</mi><mn>10</mn></msub>", .. Arguments(node)],
        _ => [$"<mi>{FunctionName(node.Op)}</mi>", .. Arguments(node)],
    };

    // A lone piece of markup stays bare, because an operator inside a row no longer grows with its limits.
    private static Piece[] Tag(string name, params Piece[][] children) =>
    [
        $"<{name}>",
        .. children.SelectMany(child => child is [{ Text: not null }] ? child : ["<mrow>", .. child, "</mrow>"]),
        $"</{name}>",
    ];

    private static Piece[] Fenced(char open, Expr inner, char close) =>
        [$"<mrow><mo>{open}</mo>", inner, $"<mo>{close}</mo></mrow>"];

    private static Piece[] Arguments(Expr node) =>
        [Open, .. Separated(node.Args.Select(arg => (Piece)arg), Comma), Close];

    private static string Number(double value) => Numerals.Text(Math.Abs(value)).Split('/', 'e') switch
    {
        _ when double.IsNaN(value) => "<mtext>undefined</mtext>",
        _ when value < 0 => Sign + Number(-value),
        _ when double.IsInfinity(value) => "<mi>∞</mi>",
        [var top, var bottom] when Numerals.Fraction(value) is not null =>
            $"<mfrac><mn>{top}</mn><mn>{bottom}</mn></mfrac>",
        [var digits, var power] => (digits == "1" ? "" : $"<mn>{digits}</mn><mo>×</mo>")
            + $"<msup><mn>10</mn><mn>{power.Replace('-', '−')}</mn></msup>",
        var digits => $"<mn>{digits[0]}</mn>",
    };

    private static string Word(string word) =>
        word.All(char.IsAsciiDigit) ? $"<mn>{word}</mn>"
        : $"<mi>{NameParts.Greek(word)?.Letter.ToString() ?? SecurityElement.Escape(word)}</mi>";

    private static Piece[] Element(Expr node)
    {
        (string name, string lag) = NameParts.WithoutLag(node.Symbol!.Name);
        string earlier = lag == "" ? "" : $"{Open}<mi>t</mi>{Minus}<mn>{lag[3..^1]}</mn>{Close}";
        return [.. Name(name, Indices(node, Word, Comma)), earlier];
    }

    private static Piece[] Name(string name, Piece[] indices)
    {
        (string stem, string subscript, string primes) = NameParts.Of(name);
        Piece[] below = subscript == "" ? indices
            : indices.Length == 0 ? [Word(subscript)]
            : [Word(subscript), Comma, .. indices];
        Piece[] pieces = below.Length == 0 ? [Word(stem)] : Tag("msub", [Word(stem)], below);
        return primes == "" ? pieces : Tag("msup", pieces, [$"<mo>{new string('′', primes.Length)}</mo>"]);
    }

    private static Piece[] Cases(Expr node) =>
    [
        "<mrow><mo>{</mo><mtable>",
        .. Branches(node).SelectMany<(Expr Value, Expr? Condition), Piece>(branch =>
        [
            "<mtr><mtd>", branch.Value, "</mtd><mtd>",
            branch.Condition is null ? "<mtext>otherwise</mtext>" : "<mtext>if&#160;</mtext>",
            branch.Condition is { } condition ? (Piece)condition : "", "</mtd></mtr>",
        ]),
        "</mtable></mrow>",
    ];
}
