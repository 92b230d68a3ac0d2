using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>Rewrites expressions into the forms that kernels compute.</summary>
internal sealed class KernelForms
{
    private const int LargestMultipliedPower = 64;

    private readonly Dictionary<Expr, Expr> done = [];

    public Expr Of(Expr value) =>
        Dag.Rewrite(value, Traits.Varying | Traits.Setting | Traits.Let | Traits.New, Rewrite, done);

    private static Expr Rewrite(Expr node) => node.Op switch
    {
        Op.New => node.Args[0],
        Op.Power when node.Args[1].IsNumber => Power(node, node.Args[0], node.Args[1].Value),
        Op.Integral => SingularEnds.MovedToZero(node),
        Op.If => KeepingGaps(node, node.Args.AsSpan()[..1]),
        >= Op.Less and <= Op.Not => KeepingGaps(node, node.Args.AsSpan()),
        _ => node,
    };

    private static Expr Power(Expr node, Expr x, double exponent)
    {
        ExprPool pool = node.Pool;
        if (exponent == 0.5)
        {
            return pool.Apply(Op.Sqrt, x);
        }

        if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestMultipliedPower)
        {
            return node;
        }

        Expr product = pool.One;
        for (int bits = (int)Math.Abs(exponent); bits > 0; bits >>= 1, x = pool.Apply(Op.Power, x, pool.Number(2)))
        {
            product = bits % 2 == 1 ? product * x : product;
        }

        return exponent > 0 ? product : 1 / product;
    }

    // A series is NaN outside its data, and a comparison would silently turn that into false.
    private static Expr KeepingGaps(Expr node, ReadOnlySpan<Expr> tested)
    {
        ExprPool pool = node.Pool;
        foreach (Expr value in tested)
        {
            node = value.Has(Traits.Series) ? pool.Apply(Op.If, pool.Apply(Op.Equal, value, value), node, value) : node;
        }

        return node;
    }
}
