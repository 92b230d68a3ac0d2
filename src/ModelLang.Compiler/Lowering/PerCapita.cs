using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>The rate per occupant of an exit that competes with a residence time.</summary>
internal static class PerCapita
{
    private const int MaxDepth = 200;

    /// <summary>A rate, with no <c>let</c> in it, divided by a compartment; defined also when that is empty.</summary>
    public static Expr Of(Expr rate, Expr compartment)
    {
        ExprPool pool = rate.Pool;
        return Cancel(rate, compartment, [], MaxDepth) ?? pool.Apply(
            Op.If,
            pool.Apply(Op.Equal, compartment, pool.Zero),
            Derivative.Of(rate, compartment),
            rate / compartment);
    }

    private static Expr? Cancel(Expr rate, Expr factor, Dictionary<Expr, Expr?> done, int depth)
    {
        ExprPool pool = rate.Pool;
        if (rate == factor || rate.IsZero)
        {
            return rate.IsZero ? rate : pool.One;
        }

        if (depth == 0 || done.ContainsKey(rate))
        {
            return done.GetValueOrDefault(rate);
        }

        return done[rate] = rate.Op switch
        {
            Op.Multiply => From(0) ?? From(1),
            Op.Divide or Op.Negate or Op.New => From(0),
            Op.Add or Op.Subtract => From(0, 1),
            Op.Saturate => Cancel(PlainForms.Quotient(rate), factor, done, depth - 1),
            Op.If => From(1, 2),
            Op.Sum => From(2),
            Op.Power when rate.Args[0] == factor && rate.Args[1] is { IsNumber: true, Value: >= 1 } =>
                pool.Apply(Op.Power, factor, rate.Args[1] - 1),
            _ => null,
        };

        Expr? From(params ReadOnlySpan<int> positions)
        {
            Expr[] args = [.. rate.Args];
            foreach (int position in positions)
            {
                if (Cancel(args[position], factor, done, depth - 1) is not Expr quotient)
                {
                    return null;
                }

                args[position] = quotient;
            }

            return pool.Rebuild(rate, args);
        }
    }
}
