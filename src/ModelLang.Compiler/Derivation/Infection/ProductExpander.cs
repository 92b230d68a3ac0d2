using ModelLang.Symbolic;

namespace ModelLang.Compiler.Derivation.Infection;

/// <summary>
/// Multiplies unrolled rates out, so that the same term is seen in two rates however each is bracketed. Totals, what
/// remains of them, shares such as 1 − p, divisors and functions stay whole. For one thread.
/// </summary>
/// <param name="infected">The infected states.</param>
/// <param name="presentOf">The place of the state that a reference names, at any time.</param>
/// <param name="elements">A reference to each state.</param>
internal sealed class ProductExpander(InfectedStates infected, Func<Expr, int> presentOf, IReadOnlyList<Expr> elements)
{
    private const int MaxDepth = 100, ShortSum = 8, ShortForce = 64, MostProducts = 256;

    private readonly Dictionary<Expr, RateProduct[]> expanded = [];
    private readonly Dictionary<Expr, RateProduct> wholes = [];
    private readonly Dictionary<Expr, SumKind> kinds = [];
    private readonly Dictionary<Expr, Expr> withoutInfected = [], withoutUninfected = [];
    private int depth;

    private enum SumKind
    {
        /// <summary>Gains alone: a force of infection, or gamma + mu.</summary>
        Gains,

        /// <summary>Losses too, from something that holds no state: 1 − g·R, or beta − gamma.</summary>
        Reduced,

        /// <summary>A total, a remainder or a share, which means nothing once it is taken apart.</summary>
        Whole,

        /// <summary>Separate processes: beta·S − gamma.</summary>
        Processes,
    }

    /// <summary>Terms that add up to the expression.</summary>
    public RateProduct[] Of(Expr node)
    {
        if (!expanded.TryGetValue(node, out RateProduct[]? products))
        {
            expanded[node] = products = node.IsZero ? [] : ++depth > MaxDepth ? [Opaque(node)] : Merged(Expand(node));
            depth -= node.IsZero ? 0 : 1;
        }

        return products;
    }

    /// <summary>
    /// A term of an infected state's rate that is not 0 without infection, as its value there and the rest. So in
    /// S − S·exp(−b·I) the two S cancel, and S·(1 − exp(−b·I)) is left.
    /// </summary>
    public IEnumerable<RateProduct> Parted(RateProduct product)
    {
        // An escape from infection is a function, or at least has a rate in it. What remains of a total has neither.
        StateFactor[] open = [.. product.Factors.Where(factor => factor is { IsDivisor: false, IsTotal: false }
                && Array.Exists(factor.Reads, infected.Contains))
            .OrderBy(factor => Of(factor.Key).Length > 1).ThenBy(factor => !factor.Key.Has(Traits.Setting))];
        if (product.Order > 0 || product.IsDelayed || product.Size.Has(Traits.Integral) || open.Length == 0
            || open[0].Key.Op == Op.Max)
        {
            return [product];
        }

        List<StateFactor> others = [.. product.Factors];
        others.Remove(open[0]);
        Expr rest = others.Aggregate(product.Number * product.Coefficient, (all, factor) => all * factor.Key);
        Expr whole = open[0].Key, level = Without(whole, true, withoutInfected);
        if (open.Length == 1 && Of(whole).Length > 1)
        {
            return Of(whole).SelectMany(term => Of(rest * term.Value)).Select(Signed);
        }

        return Of(rest * level).Select(Signed).SelectMany(Parted)
            .Concat(Of(rest * (product.IsLoss ? level - whole : whole - level)));

        RateProduct Signed(RateProduct part) => product.IsLoss ? part.Negated() : part;
    }

    private static bool HasStates(Expr node) => node.Has(Traits.State | Traits.Past);

    private static RateProduct Constant(Expr node, Expr key) => new(node, false, 1, [key], []);

    // The factors of the plain form decide what a term is; the accurate form computes it.
    private static RateProduct SizedAs(Expr node, bool isLoss, RateProduct plain) =>
        new(isLoss ? -node : node, isLoss, plain.Number, plain.Constants, plain.Factors)
        {
            IsDelayed = plain.IsDelayed,
        };

    // Nested lets could otherwise double the count at each level.
    private static RateProduct[] Merged(RateProduct[] products) => products.Length <= MostProducts
        ? products
        : [.. products.GroupBy(one => (one.IsLoss, one.IsDelayed, one.Coefficient, one.Shape), (key, like) =>
            new RateProduct(
                key.Shape.Pool.Total(like.Select(one => one.Size)),
                key.IsLoss,
                like.Sum(one => one.Number),
                like.First().Constants,
                like.First().Factors)
            {
                IsDelayed = key.IsDelayed,
            })];

    private static int[] Union(IEnumerable<StateFactor> factors, Func<StateFactor, int[]> states) =>
        [.. factors.Where(factor => !factor.IsDivisor).SelectMany(states).Distinct()];

    private static bool HoldsSusceptibles(RateProduct product) =>
        Array.Exists(product.Factors, factor => factor.NeedsUninfected || factor.Subtracted.Length > 0);

    private static bool IsProportional(RateProduct product) =>
        product.Factors is [] or [{ State: not StateFactor.NoState } or { IsTotal: true }];

    private RateProduct[] Expand(Expr node)
    {
        ExprPool pool = node.Pool;
        return node.Op switch
        {
            Op.Number => [new(pool.Number(Math.Abs(node.Value)), node.Value < 0, Math.Abs(node.Value), [], [])],
            Op.Add or Op.Subtract => Sum(node),
            Op.Negate or Op.Multiply or Op.Divide => Product(node),
            _ when DiseaseFreePlan.IsState(node) => [State(node)],
            Op.Power when DiseaseFreePlan.IsState(node.Args[0]) && node.Args[1] is { IsNumber: true, Value: 2 } =>
                [State(node.Args[0]).Times(State(node.Args[0]), node)],
            Op.Expm1 or Op.Log1p => [SignedLikeItsArgument(node)],
            Op.Saturate => Of(PlainForms.Quotient(node)) is var terms && terms is [RateProduct only]
                ? [SizedAs(node, only.IsLoss, only)]
                : terms,
            Op.If when HasStates(node.Args[1]) || HasStates(node.Args[2]) =>
            [
                .. Of(node.Args[1]).Select(one => one.Times(
                    Constant(node, node.Args[0]), pool.Apply(Op.If, node.Args[0], one.Size, pool.Zero))),
                .. Of(node.Args[2]).Select(one => one.Times(
                    Constant(node, pool.Apply(Op.Not, node.Args[0])),
                    pool.Apply(Op.If, node.Args[0], pool.Zero, one.Size))),
            ],
            Op.Integral => [.. Of(node.Args[2]).Select(one => one.Times(
                Constant(node, node.Args[1] - node.Args[0]),
                pool.Rebuild(node, [node.Args[0], node.Args[1], one.Size])))],

            // A switch is flat on both sides, so the states that it tests do not drive the term.
            _ when !HasStates(node) || TermSplitter.IsStep(node) || node.Op is Op.If or Op.Reference or Op.Past =>
                [Constant(node, node)],
            _ => [Function(node)],
        };
    }

    private RateProduct[] Sum(Expr node)
    {
        var parts = new Stack<IEnumerable<RateProduct>>();
        for (; node.Op is Op.Add or Op.Subtract; node = node.Args[0])
        {
            parts.Push(node.Op == Op.Add ? Of(node.Args[1]) : Of(node.Args[1]).Select(one => one.Negated()));
        }

        return [.. Of(node), .. parts.SelectMany(part => part)];
    }

    private RateProduct[] Product(Expr node)
    {
        ExprPool pool = node.Pool;
        RateProduct common = new(pool.One, false, 1, [], []);
        var sums = new List<Expr>();
        var pending = new Stack<(Expr Node, bool Divides)>([(node, false)]);
        for (int count = 0; pending.TryPop(out (Expr Node, bool Divides) top); count++)
        {
            (Expr part, bool divides) = top;
            if (part.Op is Op.Negate or Op.Multiply or Op.Divide && count < MostProducts)
            {
                common = part.Op == Op.Negate ? common.Negated() : common;
                foreach ((int side, Expr arg) in part.Args.Index().Reverse())
                {
                    pending.Push((arg, divides != (part.Op == Op.Divide && side == 1)));
                }
            }
            else if (divides)
            {
                RateProduct divisor = Whole(part);
                common = common.Times(Inverse(divisor), common.Size / divisor.Size);
            }
            else if (Of(part).Length != 1 && KindOf(part) != SumKind.Whole)
            {
                sums.Add(part);
            }
            else
            {
                common = common.Times(Whole(part), common.Size * Whole(part).Size);
            }
        }

        // Beside the susceptibles, a long force of infection or a reduction of it is all of one kind.
        bool infects = HoldsSusceptibles(common) || sums.Exists(sum => Whole(sum).Factors is [{ NeedsUninfected: true }]
            && KindOf(sum) == SumKind.Gains);
        RateProduct[] products = [common];
        foreach (Expr sum in sums)
        {
            RateProduct[] terms = Of(sum);
            bool staysWhole = (products.Length > 1 && (long)products.Length * terms.Length > MostProducts)
                || (terms.Length > ShortSum && !HasStates(sum))
                || (infects && KindOf(sum) switch
                {
                    SumKind.Gains => terms.Length > ShortForce,
                    SumKind.Reduced => true,
                    _ => false,
                });
            terms = staysWhole ? [Whole(sum)] : terms;
            products = [.. products.SelectMany(left => terms.Select(term => left.Times(term, left.Size * term.Size)))];
        }

        return products;
    }

    private SumKind KindOf(Expr sum)
    {
        if (!kinds.TryGetValue(sum, out SumKind kind))
        {
            RateProduct[] terms = Of(sum), gains = Array.FindAll(terms, term => !term.IsLoss);
            bool isShare = !HasStates(sum) && gains is [{ Constants: [] }] && terms.Length > 1;
            bool isTotal = IsTotal(terms) && Array.Exists(terms, term => term.IsLinear);
            kinds[sum] = kind = isTotal || SubtractedIn(terms).Length > 0 || isShare ? SumKind.Whole
                : gains.Length == terms.Length ? SumKind.Gains
                : gains.Length > 0 && !Array.Exists(gains, HoldsSusceptibles) ? SumKind.Reduced
                : SumKind.Processes;
        }

        return kind;
    }

    private bool IsTotal(RateProduct[] terms) =>
        terms.Length > 1 && Array.TrueForAll(terms, term => term.IsLoss == terms[0].IsLoss && IsProportional(term))
        && Union(terms.SelectMany(term => term.Factors), factor => factor.Members) is var members
        && Array.Exists(members, infected.Contains) && !Array.TrueForAll(members, infected.Contains);

    // What is there to begin with is a constant or a total that is a state of its own, and no process takes from it.
    private int[] SubtractedIn(RateProduct[] terms)
    {
        RateProduct[] gains = Array.FindAll(terms, term => !term.IsLoss), losses = Array.FindAll(terms, t => t.IsLoss);
        int[] taken = Union(losses.SelectMany(loss => loss.Factors), factor => factor.Members);
        bool isSupply = Array.TrueForAll(gains, gain => gain.Factors is []) || (gains is
        [{ Factors: [{ State: not StateFactor.NoState, NeedsUninfected: true } total] } gain]
            && !taken.Contains(total.State)
            && Array.Exists(losses, loss => loss.IsLinear && loss.HasCoefficientOf(gain)));
        return gains.Length > 0 && isSupply && Array.Exists(taken, infected.Contains)
            && !Array.Exists(losses, loss => loss.Factors.Length > 1 && HoldsSusceptibles(loss))
            ? taken
            : [];
    }

    private RateProduct Whole(Expr node)
    {
        if (wholes.TryGetValue(node, out RateProduct? whole))
        {
            return whole;
        }

        RateProduct[] terms = Of(node);
        if (terms is [RateProduct only])
        {
            return wholes[node] = only;
        }

        bool isLoss = terms.Length > 0 && Array.TrueForAll(terms, term => term.IsLoss), isTotal = IsTotal(terms);
        Expr size = isLoss ? -node : node;
        Expr key = node.Pool.Total(terms.Select(term => KeyOf(isLoss ? term.Negated() : term)).OrderBy(k => k.Id));
        StateFactor[] inside = [.. terms.SelectMany(term => term.Factors)];
        StateFactor[] factors = inside.Length == 0 ? []
            : isTotal ? [Total(key, Union(inside, factor => factor.Members))]
            : [Compound(key, inside) with { Subtracted = SubtractedIn(terms) }];
        return wholes[node] = new(size, isLoss, 1, inside.Length == 0 ? [key] : [], factors)
        {
            IsDelayed = Array.Exists(terms, term => term.IsDelayed),
        };
    }

    private static StateFactor Total(Expr key, int[] members) =>
        new(key) { IsTotal = true, Members = members, Totals = [members] };

    private static Expr KeyOf(RateProduct term) =>
        (term.IsLoss ? -term.Number : term.Number) * (term.Coefficient * term.Shape);

    private static RateProduct Inverse(RateProduct divisor) => new(
        1 / divisor.Size,
        divisor.IsLoss,
        1 / divisor.Number,
        Array.ConvertAll(divisor.Constants, constant => 1 / constant),
        Array.ConvertAll(divisor.Factors, factor => factor.Inverse()));

    private RateProduct State(Expr node)
    {
        int state = presentOf(node);
        StateFactor factor = new(elements[state])
        {
            State = state,
            Reads = [state],
            Members = [state],
            NeedsInfected = infected.Contains(state),
            NeedsUninfected = !infected.Contains(state),
        };
        return new(node, false, 1, [], [factor]) { IsDelayed = node != elements[state] };
    }

    // −expm1(−x) is the same gain as 1 − exp(−x), but its size is still computed without cancellation.
    private RateProduct SignedLikeItsArgument(Expr node)
    {
        ExprPool pool = node.Pool;
        Expr x = node.Args[0];
        bool isLoss = Whole(x).IsLoss;
        RateProduct plain = Whole(node.Op == Op.Log1p ? pool.Apply(Op.Log, pool.One + x)
            : isLoss ? 1 - pool.Apply(Op.Exp, x) : pool.Apply(Op.Exp, x) - 1);
        return SizedAs(node, isLoss, plain);
    }

    private RateProduct Function(Expr node)
    {
        RateProduct[] arguments = [.. node.Args.Select(Whole)];
        StateFactor[] inside = [.. arguments.SelectMany(argument => argument.Factors)];
        if (inside.Length == 0)
        {
            return Constant(node, node);
        }

        StateFactor factor = Compound(node.Pool.Rebuild(node, [.. arguments.Select(KeyOf)]), inside);
        bool passesRemainder = node.Op is Op.Max or Op.Power or Op.Sqrt && inside.Length == 1;
        return new(node, false, 1, [], [passesRemainder ? factor with { Subtracted = inside[0].Subtracted } : factor])
        {
            IsDelayed = Array.Exists(arguments, argument => argument.IsDelayed),
        };
    }

    // Too deeply nested to look into.
    private RateProduct Opaque(Expr node)
    {
        StateFactor[] inside =
            [.. Dag.PostOrder([node]).Where(DiseaseFreePlan.IsState).Select(state => State(state).Factors[0])];
        return inside.Length == 0 ? Constant(node, node) : new(node, false, 1, [], [Compound(node, inside)]);
    }

    private StateFactor Compound(Expr key, StateFactor[] inside)
    {
        int[] reads = Union(inside, factor => factor.Reads);
        return new(key)
        {
            Reads = reads,
            Members = Union(inside, factor => factor.Members),
            Totals = [.. inside.SelectMany(factor => factor.Totals).Distinct()],
            NeedsInfected = Array.Exists(reads, infected.Contains) && Without(key, true, withoutInfected).IsZero,
            NeedsUninfected =
                !Array.TrueForAll(reads, infected.Contains) && Without(key, false, withoutUninfected).IsZero,
        };
    }

    private Expr Without(Expr key, bool ofInfected, Dictionary<Expr, Expr> done) => Dag.Rewrite(
        key,
        Traits.State | Traits.Past,
        node => (DiseaseFreePlan.IsState(node) && infected.Contains(presentOf(node)) == ofInfected)
            || (node.Op == Op.Min && node.Args.Any(arg => arg.IsZero)) || (node.Op == Op.Power && node.Args[0].IsZero)
            ? node.Pool.Zero
            : node.Op == Op.Power && node.Args[0].IsOne ? node.Pool.One : node,
        done);
}
