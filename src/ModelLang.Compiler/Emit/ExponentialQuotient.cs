using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>Gives u/(exp(k·u) − 1), the form of Hodgkin and Huxley's gates, its limit at u = 0.</summary>
internal static class ExponentialQuotient
{
    /// <summary>Below this, z/(exp(z) − 1) is 1 − z/2 to the last digit.</summary>
    private const double Small = 1e-8;

    public static Expr WithLimit(Expr quotient)
    {
        ExprPool pool = quotient.Pool;
        foreach (Expr vanishing in Factors(quotient.Args[1]).Where(factor => factor.Op == Op.Expm1))
        {
            Expr z = vanishing.Args[0], above = quotient.Args[0], below = z;
            foreach (Expr common in Factors(z).Intersect(Factors(above)).Where(factor => !factor.IsNumber))
            {
                (above, below) = (Without(above, common) ?? above, Without(below, common) ?? below);
            }

            if (below != z)
            {
                Expr isSmall = pool.Apply(Op.Less, pool.Apply(Op.Abs, z), pool.Number(Small));
                Expr ratio = pool.Apply(Op.If, isSmall, 1 - (z / 2), z / vanishing);
                return above / (below * Without(quotient.Args[1], vanishing)!) * ratio;
            }
        }

        return quotient;
    }

    /// <summary>The factors above the line, to a depth that any formula on paper stays within.</summary>
    private static IEnumerable<Expr> Factors(Expr product, int depth = 12) => product.Op switch
    {
        Op.Multiply when depth > 0 =>
            product.Args.SelectMany(factor => Factors(factor, depth - 1)),
        Op.Divide or Op.Negate when depth > 0 => Factors(product.Args[0], depth - 1),
        _ => [product],
    };

    private static Expr? Without(Expr product, Expr factor, int depth = 12) =>
        product == factor ? product.Pool.One
        : depth == 0 || product.Op is not (Op.Multiply or Op.Divide or Op.Negate) ? null
        : Without(product.Args[0], factor, depth - 1) is Expr first
            ? product.Pool.Rebuild(product, [first, .. product.Args[1..]])
        : product.Op == Op.Multiply && Without(product.Args[1], factor, depth - 1) is Expr second
            ? product.Args[0] * second
        : null;
}
