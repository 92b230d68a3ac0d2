using ModelLang.Symbolic;

namespace ModelLang.Sbml.Exporting;

/// <summary>
/// Limits of a value wherever it is finite. Unlike the solver's intervals they are not rounded outwards, and 0
/// times anything is 0, so a rate that vanishes with its source does so here too.
/// </summary>
internal readonly record struct Bounds(double Low, double High)
{
    public static Bounds Any => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Bounds NotNegative => new(0, double.PositiveInfinity);

    public static Bounds Of(double value) => double.IsFinite(value) ? new(value, value) : Any;

    public static Bounds Hull(Bounds a, Bounds b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    public static Bounds Apply(Expr node, Bounds[] args)
    {
        (Bounds a, Bounds b) = args.Length == 0 ? (Any, Any) : (args[0], args[^1]);
        Bounds result = node.Op switch
        {
            Op.New or Op.Pick => a,
            Op.List => args.Aggregate(Hull),
            Op.If => Hull(args[1], b),
            Op.Add => new(a.Low + b.Low, a.High + b.High),
            Op.Subtract => new(a.Low - b.High, a.High - b.Low),
            Op.Negate => new(-a.High, -a.Low),
            Op.Multiply when node.Args[0] == node.Args[1] => Times(Size(a), Size(a)),
            Op.Multiply => Times(a, b),
            Op.Divide => Times(a, b.Low >= 0 ? new(1 / b.High, 1 / Math.Abs(b.Low)) : Any),
            Op.Power => Power(b.Low == b.High && b.Low % 2 == 0 ? Size(a) : a, b),
            Op.Abs => Size(a),
            Op.Sqrt => new(Math.Sqrt(Math.Max(a.Low, 0)), Math.Sqrt(a.High)),
            Op.Exp or Op.Log or Op.Log10 or Op.Atan or Op.Sinh or Op.Tanh or Op.Sign or Op.Floor or Op.Ceil
                or Op.Min or Op.Max =>
                new(Arithmetic.Apply(node.Op, a.Low, b.Low), Arithmetic.Apply(node.Op, a.High, b.High)),
            Op.Sin or Op.Cos => new(-1, 1),
            Op.Cosh => NotNegative,
            Op.Mod when b.Low >= 0 => new(0, b.High),
            Op.Sum => Times(b, NotNegative),
            Op.Product when b.Low >= 0 => NotNegative,
            Op.Less or Op.LessOrEqual or Op.Greater or Op.GreaterOrEqual or Op.Equal or Op.NotEqual or Op.And or Op.Or
                or Op.Not => new(0, 1),
            _ => Any,
        };
        return result.Low <= result.High ? result : Any;
    }

    private static Bounds Size(Bounds a) => new(Math.Max(0, Math.Max(a.Low, -a.High)), Math.Max(-a.Low, a.High));

    private static Bounds Times(Bounds a, Bounds b) => Corners(a, b, (x, y) => x == 0 || y == 0 ? 0 : x * y);

    private static Bounds Power(Bounds a, Bounds b) =>
        a.Low >= 0 ? Corners(a with { Low = Math.Abs(a.Low) }, b, Math.Pow) : Any;

    private static Bounds Corners(Bounds a, Bounds b, Func<double, double, double> apply)
    {
        double[] values = [apply(a.Low, b.Low), apply(a.Low, b.High), apply(a.High, b.Low), apply(a.High, b.High)];
        return new(values.Min(), values.Max());
    }
}
