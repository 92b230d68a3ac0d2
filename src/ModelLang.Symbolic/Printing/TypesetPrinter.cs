namespace ModelLang.Symbolic.Printing;

/// <summary>What LaTeX and MathML share: where mathematical notation needs brackets and multiplication signs.</summary>
internal abstract class TypesetPrinter(string open, string close) : Printer(open, close)
{
    // Side by side, 2 and 3 would read as 23, and 2 and a fraction as a mixed number.
    protected static bool StartsWithDigit(Expr factor)
    {
        while (factor.Op is Op.Multiply or Op.Divide or Op.Power or Op.Saturate)
        {
            factor = factor.Args[0];
        }

        return factor.IsNumber;
    }

    protected static string FunctionName(Op op) => op switch
    {
        Op.Log => "ln",
        Op.Asin => "arcsin",
        Op.Acos => "arccos",
        Op.Atan => "arctan",
        Op.Sign => "sgn",
        _ => op.ToString().ToLowerInvariant(),
    };

    /// <summary>The branches of a chain of <c>if</c>s; the last has no condition.</summary>
    protected static IEnumerable<(Expr Value, Expr? Condition)> Branches(Expr node)
    {
        for (; node.Op == Op.If; node = node.Args[2])
        {
            yield return (node.Args[1], node.Args[0]);
        }

        yield return (node, null);
    }

    protected override Precedence PrecedenceOf(Expr node) => node.Op switch
    {
        Op.Number when Numerals.Text(node.Value).Contains('e') => Precedence.Product,
        Op.Sum or Op.Product or Op.Integral => Precedence.Sum,
        Op.Mod => Precedence.Comparison,
        _ => base.PrecedenceOf(node),
    };
}
