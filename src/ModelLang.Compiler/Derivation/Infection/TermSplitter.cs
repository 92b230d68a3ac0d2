using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Derivation.Infection;

/// <summary>
/// Takes a rate apart into the terms that a modeller sees in it. They add up to the rate. A <c>let</c> that is one
/// term stays a reference, and a sum over an index stays a loop, so the terms cost no more to compute than the rate.
/// </summary>
internal sealed class TermSplitter(LoweredModel model, InfectedStates infected)
{
    /// <summary>
    /// Beyond this, like terms merge: nested <c>let</c>s could otherwise double the count at each level.
    /// </summary>
    private const int MaxTerms = 64;

    private readonly ExprPool pool = model.Pool;
    private readonly Dictionary<Symbol, Definition> lets = model.Lets.ToDictionary(let => let.Symbol);
    private readonly Dictionary<Expr, Summand[]> done = [];

    /// <summary>The first expression met that has a <c>new</c> inside a function or a divisor.</summary>
    public Expr? Misplaced { get; private set; }

    public IReadOnlyList<Summand> Of(Expr rate)
    {
        var stack = new Stack<(Expr Node, Expr[]? Parts)>([(rate, null)]);
        while (stack.TryPop(out (Expr Node, Expr[]? Parts) top))
        {
            if (top.Parts is not null)
            {
                done[top.Node] = Merged([.. Split(top.Node, top.Parts).Where(term => !term.Size.IsZero)]);
            }
            else if (!done.ContainsKey(top.Node))
            {
                Expr[] parts = PartsOf(top.Node);
                stack.Push((top.Node, parts));
                Array.ForEach(parts, part => stack.Push((part, null)));
            }
        }

        return done[rate];
    }

    private static bool IsPlain(Expr node) => !node.Has(Traits.State | Traits.Past | Traits.New);

    // N, which adds up the infected and the others, is one quantity.
    private static bool IsTotal(Summand[] terms) =>
        terms.All(term => !term.IsLoss && !term.Has(Content.Nonlinear | Content.Marked))
        && terms.Any(term => term.Has(Content.Infected)) && terms.Any(term => term.Has(Content.Uninfected));

    public static bool IsStep(Expr node) => node.Op is Op.Sign or Op.Floor or Op.Ceil or (>= Op.Less and <= Op.Not);

    // N − I − R and 1 − exp(−b·I/N) are what remains of a total, and mean nothing once they are taken apart.
    private static bool IsRemainder(Summand[] terms)
    {
        Summand[] taken = Array.FindAll(terms, term => term.Has(Content.States));
        return terms.Any(term => !term.IsLoss) && taken.Any(term => term.Has(Content.Infected))
            && taken.All(term => term.IsLoss && !(term.Has(Content.Nonlinear) && term.Has(Content.UninfectedFactor)));
    }

    private static bool Distributes(Summand[] terms, Summand other)
    {
        if (terms.Any(term => term.Has(Content.Marked)))
        {
            return true;
        }

        // Where a product that stays whole holds terms of both kinds, the split parts it element by element.
        if (other.Has(Content.Uninfected) || !terms.Any(term => term.Has(Content.Uninfected)) || IsTotal(terms))
        {
            return false;
        }

        // The second case is a constant around a whole right-hand side: dt·(beta·S·I − gamma·I).
        return terms.Any(term => !term.Has(Content.States))
            ? !IsRemainder(terms)
            : !other.Has(Content.States) && terms.Any(term => !term.Has(Content.Uninfected));
    }

    private Expr[] PartsOf(Expr node) => node.Op switch
    {
        Op.Reference when node.Symbol!.Role == Role.Let => [lets[node.Symbol].At(node.Indices)],
        Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Divide => [.. node.Args],
        Op.Saturate => [PlainForms.Quotient(node)],
        Op.If => [node.Args[1], node.Args[2]],
        Op.Sum or Op.Integral => [node.Args[2]],
        _ when IsPlain(node) || IsStep(node) || node.Op is Op.Reference or Op.Past => [],
        Op.Pick => [.. node.Args[0].Args],
        _ => [.. node.Args],
    };

    private IEnumerable<Summand> Split(Expr node, Expr[] parts)
    {
        if (parts.Length == 0)
        {
            return [Leaf(node)];
        }

        Summand[] a = done[parts[0]], b = done[parts[^1]];
        return node.Op switch
        {
            Op.Reference or Op.Saturate => a is [Summand only]
                ? [only with { Size = only.IsLoss ? -node : node, Written = node }]
                : a,
            Op.New => [new Summand(parts[0], false, Whole(parts[0]).Content | Content.Marked, node)],
            Op.Add => [.. a, .. b],
            Op.Subtract => [.. a, .. b.Select(term => term.Negated())],
            Op.Negate => a.Select(term => term.Negated()),
            Op.Multiply => Product(node, Factor(parts[0], parts[1]), Factor(parts[1], parts[0])),
            Op.Divide => Quotient(node, Factor(parts[0], parts[1]), Unmarked(node, parts[1])),
            Op.If =>
            [
                .. a.Select(term => term with { Size = pool.Apply(Op.If, node.Args[0], term.Size, pool.Zero) }),
                .. b.Select(term => term with { Size = pool.Apply(Op.If, node.Args[0], pool.Zero, term.Size) }),
            ],
            Op.Sum or Op.Integral => a.Select(term => term with
            {
                Size = pool.Rebuild(node, [node.Args[0], node.Args[1], term.Size]),
                Written = a.Length == 1 ? node : term.Written,
            }),
            Op.Pick => Picked(node, parts),
            _ => [Function(node, parts)],
        };
    }

    private Summand Leaf(Expr node) => node switch
    {
        { IsNumber: true, Value: < 0 } => new(-node, true, Content.None, node),
        { Symbol.Role: Role.State } when infected.Contains(node) => new(node, false, Content.Infected, node),
        { Symbol.Role: Role.State } => new(node, false, Content.Uninfected | Content.UninfectedFactor, node),
        _ => new(node, false, Content.None, node),
    };

    private static IEnumerable<Summand> Product(Expr node, Summand[] left, Summand[] right) =>
        left.SelectMany(a => right.Select(b =>
            a.Times(b, right.Length > 1 ? b.Written : left.Length > 1 ? a.Written : node)));

    private static IEnumerable<Summand> Quotient(Expr node, Summand[] terms, Summand divisor) =>
        terms.Select(term => term.Over(divisor, terms.Length > 1 ? term.Written : node));

    private Summand Function(Expr node, Expr[] arguments)
    {
        Content content = arguments.Aggregate(Content.None, (all, one) => all | Unmarked(node, one).Content);
        bool bends = (content & Content.States) != 0 && node.Op is not (Op.Min or Op.Max or Op.Abs);
        bool isLoss = node.Op is Op.Expm1 or Op.Log1p && Whole(arguments[0]).IsLoss;
        content = (content & ~Content.UninfectedFactor) | (bends ? Content.Nonlinear : 0);
        return new(isLoss ? -node : node, isLoss, content, node);
    }

    // Each kind of term in a literal array gets an array of its own, with 0 in the other places.
    private IEnumerable<Summand> Picked(Expr node, Expr[] elements) => elements
        .SelectMany(element => done[element]).Select(term => (term.IsLoss, term.Content)).Distinct()
        .Select(kind =>
        {
            Expr list = pool.Apply(Op.List, [.. elements.Select(element => pool.Total(
                done[element].Where(term => (term.IsLoss, term.Content) == kind).Select(term => term.Size)))]);
            return new Summand(pool.Apply(Op.Pick, list, node.Args[1]), kind.IsLoss, kind.Content, node);
        });

    private Summand[] Factor(Expr factor, Expr other) =>
        Distributes(done[factor], Whole(other)) ? done[factor] : [Whole(factor)];

    private Summand Unmarked(Expr user, Expr argument)
    {
        Summand whole = Whole(argument);
        Misplaced ??= whole.Has(Content.Marked) ? user : null;
        return whole;
    }

    // A sum of mixed signs has the sign that it has where the states are 0.
    private Summand Whole(Expr node)
    {
        Summand[] terms = done[node];
        if (terms is [Summand only])
        {
            return only;
        }

        Summand[] constant = Array.FindAll(terms, term => !term.Has(Content.States));
        bool isLoss = terms.Length > 0 && (constant.Length > 0 ? constant : terms).All(term => term.IsLoss);
        Content content = terms.Aggregate(Content.None, (all, term) => all | term.Content);
        content &= terms.All(term => term.Has(Content.UninfectedFactor)) ? content : ~Content.UninfectedFactor;
        return new Summand(isLoss ? -node : node, isLoss, content, node);
    }

    private Summand[] Merged(Summand[] terms) => terms.Length <= MaxTerms
        ? terms
        : [.. terms.GroupBy(term => (term.IsLoss, term.Content))
            .Select(like => like.First() with { Size = pool.Total(like.Select(term => term.Size)) })];
}
