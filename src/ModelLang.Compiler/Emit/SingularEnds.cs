using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// Makes the distance from a singular end the variable of an integral. Doubles are dense only around 0: t − s cannot
/// be much below 1e-16, and a gamma kernel of shape 0.1 has 3% of its weight nearer than that.
/// </summary>
internal static class SingularEnds
{
    public static Expr MovedToZero(Expr integral)
    {
        List<Expr> bases = Landmarks.SingularAtZero(integral);
        Expr low = integral.Args[0], high = integral.Args[1], now = integral.Pool.Time;
        return (IsSingular(low), IsSingular(high)) switch
        {
            (true, true) when Simplifier.Tidy((high - low) / 2) is var half =>
                Measured(integral, low, 1, low.Pool.Zero, half) + Measured(integral, high, -1, low.Pool.Zero, half),
            (true, false) when !low.IsZero => Measured(integral, low, 1, low.Pool.Zero, high - low),
            (false, true) => Measured(integral, high, -1, low.Pool.Zero, high - low),

            // An end such as t − shortest is the present for some values of the parameters.
            (false, false) when IsSingular(now) => Measured(integral, now, -1, now - high, now - low),
            _ => integral,
        };

        bool IsSingular(Expr place) => bases.Exists(part => Simplifier.IsZero(At(integral, part, place)));
    }

    private static Expr At(Expr integral, Expr part, Expr place) =>
        Dag.Substitute(part, new Dictionary<Expr, Expr> { [integral.Pool.Reference(integral.Symbol!)] = place });

    /// <summary>The integral over the distance from an origin, in one direction.</summary>
    private static Expr Measured(Expr integral, Expr origin, double direction, Expr near, Expr far)
    {
        ExprPool pool = integral.Pool;
        var symbol = new Symbol("distance", Role.Integration);
        Expr distance = pool.Reference(symbol);
        Expr body = Dag.Rewrite(At(integral, integral.Args[2], origin + (direction * distance)), Traits.Index, Exact);
        return pool.Reduce(Op.Integral, symbol, Simplifier.Tidy(near), Simplifier.Tidy(far), body);

        // A sum such as t − (t − distance) would round the distance away, so it becomes a multiple of it.
        Expr Exact(Expr node) =>
            node.Op is Op.Add or Op.Subtract && !node.Has(Traits.Past | Traits.Integral) && Varies(node)
            && Simplifier.Factor(node / distance) is var slope && !Varies(slope)
                ? slope * distance
                : node;

        bool Varies(Expr node) => FreeIndices.Of(node).Contains(distance);
    }
}
