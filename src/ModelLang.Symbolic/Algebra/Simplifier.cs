using ModelLang.Symbolic.Printing;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// Rewrites expressions for people to read. A result has the value of the original wherever that is defined, up to
/// rounding; it may be defined in more places. Work that is too costly leaves the expression as it was.
/// </summary>
internal static class Simplifier
{
    private const long StepsEach = 200_000;

    /// <summary>One quotient in lowest terms, factored.</summary>
    public static Expr Factor(Expr expr, Budget? budget = null) => Joined(expr, null, budget) ?? expr;

    /// <summary>
    /// The factored form, with differences turned to be positive at some values; null when too costly.
    /// </summary>
    public static Expr? Joined(Expr expr, Evaluator? values, Budget? budget = null) =>
        Attempt(expr, budget, form => new PaperForm(form) { Values = values }.Write(form.Read(expr)));

    /// <summary>The shortest of the expression itself, its terms factored one by one, and the whole factored.</summary>
    public static Expr Tidy(Expr expr, Budget? budget = null)
    {
        if (expr.Args.IsEmpty)
        {
            return expr;
        }

        Expr? byTerm = Attempt(expr, budget, form => ByTerm(expr, form));
        return byTerm is null ? expr : Shorter(byTerm, Factor(expr, budget));
    }

    /// <summary>True when the expression is shown to be zero wherever it is defined.</summary>
    public static bool IsZero(Expr expr, Budget? budget = null) =>
        Attempt(expr, budget, form => form.Read(expr)) is { IsZero: true };

    /// <summary>The first, unless the second is shorter.</summary>
    public static Expr Shorter(Expr first, Expr second) => Size(second) < Size(first) ? second : first;

    /// <summary>
    /// About how many names and numbers the printed form has. A sign or a quotient inside a product counts a little.
    /// </summary>
    public static double Size(Expr expr)
    {
        var sizes = new Dictionary<Expr, double>();
        foreach (Expr node in Dag.PostOrder([expr]))
        {
            sizes[node] = node.Op switch
            {
                Op.Number or Op.Pi or Op.Reference => 1,
                Op.Multiply or Op.Divide when node.Args.Any(arg => arg.Op == Op.Divide)
                    || Signs.WithoutMinus(node.Args[1]) is not null =>
                    0.1 + node.Args.Sum(arg => sizes[arg]),
                _ => node.Args.Sum(arg => sizes[arg]),
            };
        }

        return sizes[expr];
    }

    // Terms over the same sums, as the quotient rule leaves them, are joined first.
    private static Expr ByTerm(Expr expr, RationalForm form)
    {
        IEnumerable<Expr> terms = expr.Op == Op.Negate ? Signs.Terms(expr.Args[0]).Select(Negative) : Signs.Terms(expr);
        return expr.Pool.Total(terms
            .Select((term, place) => (term, Key: Denominators(term) is { Length: > 0 } sums ? sums : $"#{place}"))
            .GroupBy(entry => entry.Key, (_, same) => Shorter(
                expr.Pool.Total(same.Select(entry => Shortest(entry.term))),
                Shortest(expr.Pool.Total(same.Select(entry => entry.term))))));

        static Expr Negative(Expr term) => Signs.WithoutMinus(term) ?? -term;

        Expr Shortest(Expr part) => Shorter(part, form.Write(form.Read(part)));

        string Denominators(Expr term) => string.Join(' ', form.Read(term).Below
            .Where(factor => factor.Atom is not int atom || form.Atoms[atom].Has(Traits.Varying))
            .Select(factor => factor.Id));
    }

    private static T? Attempt<T>(Expr expr, Budget? budget, Func<RationalForm, T> work)
        where T : class =>
        (budget ?? new Budget(StepsEach)).TryPart(StepsEach, part => work(new RationalForm(expr.Pool, part)));
}
