namespace ModelLang.Symbolic.Printing;

/// <summary>Moves the minus that a product starts with, so that <c>a + (-2)*b</c> reads <c>a - 2*b</c>.</summary>
internal static class Signs
{
    /// <summary>The negative of a term that is written with a leading minus; null for any other.</summary>
    public static Expr? WithoutMinus(Expr term)
    {
        var products = new Stack<Expr>();
        for (; term.Op is Op.Multiply or Op.Divide; term = term.Args[0])
        {
            products.Push(term);
        }

        return term is { Op: Op.Negate } or { IsNumber: true, Value: < 0 }
            ? products.Aggregate(-term, (left, product) => term.Pool.Apply(product.Op, left, product.Args[1]))
            : null;
    }

    /// <summary>The terms of a sum from left to right, each with its sign. Bracketed sums stay whole.</summary>
    public static List<Expr> Terms(Expr sum)
    {
        var terms = new List<Expr>();
        for (; sum.Op is Op.Add or Op.Subtract; sum = sum.Args[0])
        {
            terms.Add(sum.Op == Op.Add ? sum.Args[1] : -sum.Args[1]);
        }

        terms.Add(sum);
        terms.Reverse();
        return terms;
    }
}
