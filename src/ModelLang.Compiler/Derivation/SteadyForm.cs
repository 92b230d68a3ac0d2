using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Compiler.Derivation;

/// <summary>What delays become when the states have always had their present values.</summary>
internal static class SteadyForm
{
    /// <summary>
    /// An unrolled expression without delays and integrals; null when an integral has no closed form.
    /// </summary>
    public static Expr? Of(Expr expression) => Budget.Try(() => Require(expression));

    /// <exception cref="NoClosedFormException">An integral has no closed form.</exception>
    public static Expr Require(Expr expression) =>
        Dag.Rewrite(expression, Traits.Past | Traits.Integral, node => node.Op switch
    {
        Op.Past => node.Pool.Reference(node.Symbol!, node.Indices),
        Op.Integral => Integrate(node, node.Args[2]),
        _ => node,
    });

    /// <summary>Integrates a sum of constants and exponentials over the range of an integral.</summary>
    /// <exception cref="NoClosedFormException">The body is something else.</exception>
    public static Expr Integrate(Expr integral, Expr body)
    {
        ExprPool pool = integral.Pool;
        Expr variable = pool.Reference(integral.Symbol!), low = integral.Args[0], high = integral.Args[1];
        return Simplifier.Factor(pool.Total(Signs.Terms(body).Select(term =>
        {
            if (!Varies(term))
            {
                return term * (high - low);
            }

            // A step has derivative 0 too, and is no constant.
            Expr rate = Simplifier.Factor(Derivative.Of(term, variable) / term);
            return rate.IsZero || Varies(rate) || Dag.PostOrder([term]).Exists(node => node.Op > Op.Exp && Varies(node))
                ? throw new NoClosedFormException()
                : (At(term, high) - At(term, low)) / rate;
        })));

        bool Varies(Expr part) => part.Has(Traits.Index) && Dag.PostOrder([part]).Contains(variable);

        Expr At(Expr term, Expr end) => Dag.Substitute(term, new Dictionary<Expr, Expr> { [variable] = end });
    }
}
