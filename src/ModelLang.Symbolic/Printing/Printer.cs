using System.Text;

namespace ModelLang.Symbolic.Printing;

/// <summary>How tightly a printed form holds together, loosest first.</summary>
internal enum Precedence
{
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

/// <summary>Literal text, or an operand that is bracketed when it is looser than <paramref name="Least"/>.</summary>
internal readonly record struct Piece(string? Text, Expr? Operand = null, Precedence Least = Precedence.Choice)
{
    public static implicit operator Piece(string text) => new(text);

    public static implicit operator Piece(Expr operand) => new(null, operand);
}

/// <summary>What the notations share: the walk, its length limit, and the placing of signs and brackets.</summary>
internal abstract class Printer(string open, string close)
{
    /// <summary>A DAG that shares its nodes can be exponentially long as text, so every printer has a limit.</summary>
    public const int DefaultLimit = 1_000_000;

    /// <summary>The pieces of one node.</summary>
    protected abstract Piece[] Layout(Expr node);

    protected static Piece Tight(Expr operand, Precedence least) => new(null, operand, least);

    /// <summary>An operand that follows an operator, where a leading minus needs brackets too.</summary>
    protected static Piece Following(Expr operand, Precedence least) =>
        Tight(operand, Signs.WithoutMinus(operand) is null ? least : Precedence.Atom);

    protected static Piece[] Infix(Expr node, string sign, Precedence least) =>
        [Tight(node.Args[0], least), sign, Tight(node.Args[1], least)];

    protected static Piece[] SumLayout(Expr node, string plus = " + ", string minus = " - ")
    {
        Expr? positive = Signs.WithoutMinus(node.Args[1]);
        string sign = (node.Op == Op.Add) == (positive is null) ? plus : minus;
        return [Tight(node.Args[0], Precedence.Sum), sign, Following(positive ?? node.Args[1], Precedence.Product)];
    }

    protected static Piece[] Separated(IEnumerable<Piece> items, string separator) =>
        [.. items.SelectMany(item => new Piece[] { separator, item }).Skip(1)];

    /// <summary>The indices of a reference, with the labels of named axes.</summary>
    protected static Piece[] Indices(Expr node, Func<string, string> label, string comma = ",") =>
        Separated(
            node.Indices.ToArray().Zip(node.Symbol!.Axes, (index, axis) =>
                index.IsNumber && !axis.Labels.IsEmpty ? label(axis.Label((int)index.Value)) : (Piece)index),
            comma);

    /// <summary>The text, cut soon after <paramref name="limit"/> characters, and whether it is whole.</summary>
    protected (string Text, bool IsWhole) Write(Expr root, int limit)
    {
        var text = new StringBuilder();
        var pending = new Stack<Piece>([root]);
        while (text.Length <= limit && pending.TryPop(out Piece piece))
        {
            if (piece.Operand is not { } node)
            {
                text.Append(piece.Text);
                continue;
            }

            node = node.Op == Op.Saturate ? PlainForms.Quotient(node) : node;
            if (PrecedenceOf(node) < piece.Least)
            {
                text.Append(open);
                pending.Push(close);
            }

            Piece[] pieces = Layout(node);
            for (int i = pieces.Length - 1; i >= 0; i--)
            {
                pending.Push(pieces[i]);
            }
        }

        return (text.ToString(), text.Length <= limit);
    }

    protected virtual Precedence PrecedenceOf(Expr node) => node.Op switch
    {
        Op.If => Precedence.Choice,
        Op.Or => Precedence.Or,
        Op.And => Precedence.And,
        Op.Not => Precedence.Not,
        >= Op.Less and <= Op.NotEqual => Precedence.Comparison,
        Op.Add or Op.Subtract => Precedence.Sum,
        Op.Multiply or Op.Divide or Op.Negate => Precedence.Product,
        Op.Number when node.Value < 0 || Numerals.Text(node.Value).Contains('/') => Precedence.Product,
        Op.Power => Precedence.Power,
        _ => Precedence.Atom,
    };
}
