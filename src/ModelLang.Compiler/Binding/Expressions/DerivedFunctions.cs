using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Built-in functions that are written in terms of other operations.</summary>
internal static class DerivedFunctions
{
    // Below this the logarithms cancel, and three terms of the series are exact to rounding.
    private const double Small = 2e-3;

    // The first whole number whose factorial overflows.
    private const int LastFactor = 171;

    public static Expr Asinh(Expr x)
    {
        ExprPool pool = x.Pool;
        Expr size = pool.Apply(Op.Abs, x), log = pool.Apply(Op.Log, size);
        Expr far = log + pool.Apply(Op.Log, pool.Apply(Op.Sqrt, (1 / (x * x)) + 1) + 1);
        return NearZero(x, -1.0 / 6, 3.0 / 40, pool.Apply(Op.Sign, x) * far);
    }

    public static Expr Acosh(Expr x) =>
        x.Pool.Apply(Op.Log, x + (x.Pool.Apply(Op.Sqrt, x - 1) * x.Pool.Apply(Op.Sqrt, x + 1)));

    public static Expr Atanh(Expr x) => NearZero(x, 1.0 / 3, 1.0 / 5, x.Pool.Apply(Op.Log, (x + 1) / (1 - x)) / 2);

    /// <summary>NaN unless <paramref name="n"/> is a whole number from 0.</summary>
    public static Expr Factorial(Expr n, Intervals intervals)
    {
        ExprPool pool = n.Pool;
        Symbol index = intervals.NewIndex("k", 2, LastFactor);
        Expr k = pool.Reference(index), factor = pool.Apply(Op.If, pool.Apply(Op.LessOrEqual, k, n), k, pool.One);
        Expr product = pool.Reduce(Op.Product, index, pool.Number(2), pool.Number(LastFactor), factor);
        Expr isWhole = pool.Apply(Op.Equal, n, pool.Apply(Op.Abs, pool.Apply(Op.Floor, n)));
        Expr result = pool.Apply(Op.If, isWhole, product, pool.Number(double.NaN));
        return n.IsNumber ? pool.Number(new Evaluator().Evaluate(result)) : result;
    }

    private static Expr NearZero(Expr x, double cubic, double quintic, Expr otherwise)
    {
        ExprPool pool = x.Pool;
        Expr square = x * x, series = x * ((square * ((quintic * square) + cubic)) + 1);
        return pool.Apply(Op.If, pool.Apply(Op.Less, pool.Apply(Op.Abs, x), pool.Number(Small)), series, otherwise);
    }
}
