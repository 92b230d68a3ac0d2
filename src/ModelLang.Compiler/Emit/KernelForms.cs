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
        Op.Subtract when node.Args[0] == node.Pool.One && node.Args[1].Op == Op.Exp => -Expm1(node.Args[1]),
        Op.Subtract when node.Args[1] == node.Pool.One && node.Args[0].Op == Op.Exp => Expm1(node.Args[0]),
        Op.Log when node.Args[0].Op is Op.Add or Op.Subtract => Log1p(node, node.Args[0]),
        Op.Divide => ExponentialQuotient.WithLimit(node),
        Op.Integral => SingularEnds.MovedToZero(node),
        Op.If => KeepingGaps(node, node.Args.AsSpan()[..1]),
        >= Op.Less and <= Op.Not => KeepingGaps(node, node.Args.AsSpan()),
        _ => node,
    };

    // As written, 1 - exp(-x) is 0 below x = 1e-16, and an infection in a deep trough would never return.
    private static Expr Expm1(Expr exponential) => exponential.Pool.Apply(Op.Expm1, exponential.Args[0]);

    private static Expr Log1p(Expr node, Expr sum) =>
        sum.Args[0] == node.Pool.One ? node.Pool.Apply(Op.Log1p, sum.Op == Op.Add ? sum.Args[1] : -sum.Args[1])
        : sum.Args[1] == node.Pool.One && sum.Op == Op.Add ? node.Pool.Apply(Op.Log1p, sum.Args[0])
        : node;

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
