using ModelLang.Symbolic.Printing;

namespace ModelLang.Symbolic;

/// <summary>The functions that exist to keep digits or range, written in the usual ones.</summary>
internal static class PlainForms
{
    /// <summary>With the same accuracy, for a language that lacks them.</summary>
    public static Expr Of(Expr node)
    {
        ExprPool pool = node.Pool;
        Expr a = node.Args[0], b = node.Args[^1];
        return node.Op switch
        {
            Op.Expm1 => IfSmall(2 * pool.Apply(Op.Sinh, a / 2) * pool.Apply(Op.Exp, a / 2), pool.Apply(Op.Exp, a) - 1),

            // The second term puts back what the sum 1 + a has rounded away.
            Op.Log1p => pool.Apply(Op.Log, a + 1) + IfSmall((a - (a + 1 - 1)) / (a + 1), pool.Zero),
            Op.Atan2 => Angle(a, b),
            Op.Saturate =>
                pool.Apply(Op.If, pool.Apply(Op.Greater, b * a, pool.One), 1 / ((1 / a) + b), Quotient(node)),
            _ => node,
        };

        Expr IfSmall(Expr then, Expr otherwise) =>
            pool.Apply(Op.If, pool.Apply(Op.Less, pool.Apply(Op.Abs, a), pool.Number(0.5)), then, otherwise);
    }

    /// <summary>A <see cref="Op.Saturate"/> as a paper writes it, for algebra and for print.</summary>
    public static Expr Quotient(Expr node) => node.Args[0] / (node.Pool.One + (node.Args[1] * node.Args[0]));

    /// <summary>exp(b·log1p(x)) as the power (1 + x)^b; null for anything else.</summary>
    public static Expr? AsPower(Expr node)
    {
        if (node is not { Op: Op.Exp, Args: [{ Op: Op.Multiply, Args: [Expr exponent, { Op: Op.Log1p } log] }] })
        {
            return null;
        }

        Expr? below = Signs.WithoutMinus(exponent);
        Expr power = node.Pool.Apply(Op.Power, node.Pool.One + log.Args[0], below ?? exponent);
        return below is null ? power : 1 / power;
    }

    private static Expr Angle(Expr y, Expr x)
    {
        ExprPool pool = y.Pool;
        Expr turn = IfNegative(x, IfNegative(y, -pool.Pi, pool.Pi), pool.Zero);
        Expr upright = pool.Apply(Op.Sign, y) * pool.Pi / 2;
        return pool.Apply(Op.If, pool.Apply(Op.Equal, x, pool.Zero), upright, pool.Apply(Op.Atan, y / x) + turn);

        Expr IfNegative(Expr value, Expr then, Expr otherwise) =>
            pool.Apply(Op.If, pool.Apply(Op.Less, value, pool.Zero), then, otherwise);
    }
}
