using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>A value of an integral's variable at which the integrand jumps, bends or may have a narrow peak.</summary>
/// <param name="Method">The method of the quadrature that takes it.</param>
/// <param name="Point">The value; for a series, the one at which it is read at time 0.</param>
/// <param name="Period">The distance at which it repeats, or 0.</param>
internal sealed record Landmark(string Method, Expr Point, Expr Period)
{
    /// <summary>A series, and the value of the variable at which it is read at time 1.</summary>
    public (Symbol Series, Expr AtOne)? Knots { get; init; }
}

/// <summary>
/// Solves for the landmarks of one integral. Error control alone cannot see a pulse that lies between its points.
/// </summary>
internal sealed class Landmarks
{
    private const int MostLandmarks = 64, StepsPerEquation = 64;

    private readonly ExprPool pool;
    private readonly Expr variable;
    private int steps;

    private Landmarks(Expr integral) => (pool, variable) = (integral.Pool, integral.Pool.Reference(integral.Symbol!));

    public static IEnumerable<Landmark> Of(Expr integral)
    {
        var finder = new Landmarks(integral);
        IReadOnlyList<Expr> known = FreeIndices.Of(integral);
        return Dag.PostOrder([integral.Args[2]], finder.Varies).Where(finder.Varies).SelectMany(finder.At)
            .Where(mark => mark.Knots is not null || !mark.Period.IsZero || !integral.Args[..2].Contains(mark.Point))
            .Where(mark => FreeIndices.Of(mark.Point).Concat(FreeIndices.Of(mark.Period))
                .Concat(FreeIndices.Of(mark.Knots?.AtOne ?? mark.Point)).All(known.Contains))
            .Distinct().Take(MostLandmarks);
    }

    /// <summary>Whether the integrand holds a fractional power or a logarithm, as a gamma kernel does.</summary>
    public static bool MayBeSingular(Expr integral) => SingularAtZero(integral).Count > 0;

    /// <summary>The parts of the integrand of which it takes a fractional power or a logarithm.</summary>
    public static List<Expr> SingularAtZero(Expr integral)
    {
        var finder = new Landmarks(integral);
        return [.. Dag.PostOrder([integral.Args[2]], finder.Varies)
            .Where(node => node.Op is Op.Sqrt or Op.Log or Op.Log10 or Op.Log1p
                || (node.Op == Op.Power && !(node.Args[1].IsNumber && double.IsInteger(node.Args[1].Value))))
            .Select(node => node.Op == Op.Log1p ? node.Args[0] + 1 : node.Args[0])
            .Where(finder.Varies)];
    }

    private bool Varies(Expr node) => node.Has(Traits.Index) && FreeIndices.Of(node).Contains(variable);

    private IEnumerable<Landmark> At(Expr node) => node.Op switch
    {
        (>= Op.Less and <= Op.NotEqual) or Op.Min or Op.Max when !Varies(node.Args[1]) =>
            Where(node.Args[0], node.Args[1]),
        (>= Op.Less and <= Op.NotEqual) or Op.Min or Op.Max when !Varies(node.Args[0]) =>
            Where(node.Args[1], node.Args[0]),
        Op.Abs or Op.Sign => Where(node.Args[0], pool.Zero),
        Op.Floor or Op.Ceil => Where(pool.Apply(Op.Mod, node.Args[0], pool.One), pool.Zero),
        Op.Mod => Where(node, pool.Zero),
        Op.Atan2 => node.Args.Where(Varies).SelectMany(side => Where(side, pool.Zero)),
        Op.Exp or Op.Expm1 or Op.Tanh or Op.Cosh or Op.Atan =>
            Where(node.Args[0], pool.Zero).Select(mark => mark with { Method = "Focus" }),
        Op.Series => Where(node.Args[0], pool.Zero).Zip(
            Where(node.Args[0], pool.One),
            (zero, one) => zero with { Method = "CutAtKnots", Knots = (node.Symbol!, one.Point) }),
        _ => [],
    };

    private Landmark[] Where(Expr side, Expr level)
    {
        steps = 0;
        return Solve(side, level);
    }

    // Undoes one operation at a time, as long as the variable is in just one operand.
    private Landmark[] Solve(Expr side, Expr level)
    {
        if (side == variable)
        {
            return [new Landmark("Cut", level, pool.Zero)];
        }

        if (++steps > StepsPerEquation || side.Args.Length is not (1 or 2))
        {
            return [];
        }

        Expr a = side.Args[0], b = side.Args[^1];
        return (side.Op, Varies(a), Varies(b)) switch
        {
            (Op.Negate, _, _) => Solve(a, -level),
            (Op.Exp, _, _) => Solve(a, pool.Apply(Op.Log, level)),
            (Op.Log, _, _) => Solve(a, pool.Apply(Op.Exp, level)),
            (Op.Expm1, _, _) => Solve(a, pool.Apply(Op.Log1p, level)),
            (Op.Log1p, _, _) => Solve(a, pool.Apply(Op.Expm1, level)),
            (Op.Sqrt, _, _) => Solve(a, level * level),
            (Op.Abs, _, _) => BothSigns(a, level),
            (Op.Add, true, false) => Solve(a, level - b),
            (Op.Add, false, true) => Solve(b, level - a),
            (Op.Subtract, true, false) => Solve(a, level + b),
            (Op.Subtract, false, true) => Solve(b, a - level),
            (Op.Multiply, true, false) => Solve(a, level.IsZero ? level : level / b),
            (Op.Multiply, false, true) => Solve(b, level.IsZero ? level : level / a),
            (Op.Multiply, true, true) when level.IsZero => [.. Solve(a, level), .. Solve(b, level)],
            (Op.Divide, true, _) when level.IsZero => Solve(a, level),
            (Op.Divide, true, false) => Solve(a, level * b),
            (Op.Divide, false, true) when !level.IsZero => Solve(b, a / level),
            (Op.Power, true, false) => BothSigns(a, level.IsZero ? level : pool.Apply(Op.Power, level, pool.One / b)),
            (Op.Min or Op.Max, true, false) => Solve(a, level),
            (Op.Min or Op.Max, false, true) => Solve(b, level),
            (Op.Mod, true, false) => [.. Solve(a, level)
                .Zip(Solve(a, level + b), (one, next) => one with { Period = next.Point - one.Point })],
            _ => [],
        };
    }

    private Landmark[] BothSigns(Expr side, Expr level) =>
        level.IsZero ? Solve(side, level) : [.. Solve(side, level), .. Solve(side, -level)];
}
