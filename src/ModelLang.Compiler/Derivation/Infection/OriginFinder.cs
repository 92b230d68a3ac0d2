using ModelLang.Symbolic;

namespace ModelLang.Compiler.Derivation.Infection;

/// <summary>
/// Traces each infected state back to the uninfected states that its occupants came from. Flows say so. In plain
/// equations it is read from the terms. What is shed rather than moved, such as virus in water, has no origin.
/// </summary>
internal sealed class OriginFinder(DiseaseFreePlan plan, InfectedStates infected)
{
    private readonly Dictionary<Expr, Expr[]> factors = [];
    private readonly ILookup<int, InfectionTerm> termsOf =
        plan.Terms.ToLookup(term => plan.States.IndexOf(term.Target));
    private readonly Dictionary<Symbol, Symbol> presents = plan.Unroller.Model.States
        .Where(state => state.Serves is { Role: Role.State })
        .ToDictionary(state => state.Symbol, state => state.Serves!);

    public Dictionary<int, int[]> Find()
    {
        var origins = new Dictionary<int, int[]>();
        var onward = new List<(int From, int To)>();
        foreach (InfectionTerm gain in plan.Terms.Where(term => !term.IsLoss))
        {
            int target = plan.States.IndexOf(gain.Target);
            int[] sources = [.. !gain.Sources.IsEmpty ? gain.Sources.Select(plan.States.IndexOf)
                : gain.IsNew ? Consumed(gain.Size)
                : plan.StatesIn(gain.Size).Where(source => infected.Contains(source) && Moves(gain, source))];
            onward.AddRange(sources.Where(infected.Contains).Select(source => (source, target)));
            if (!sources.All(infected.Contains))
            {
                origins[target] =
                    [.. origins.GetValueOrDefault(target, []).Union(sources.Where(s => !infected.Contains(s)))];
            }
        }

        // The nearest origin wins, so that travel and ageing do not mix the groups.
        ILookup<int, int> next = onward.ToLookup(step => step.From, step => step.To);
        for (int[] layer = [.. origins.Keys]; layer.Length > 0;)
        {
            IGrouping<int, int>[] reached = [.. layer
                .SelectMany(from => next[from].Where(to => !origins.ContainsKey(to)).Select(to => (from, to)))
                .GroupBy(step => step.to, step => step.from)];
            foreach (IGrouping<int, int> state in reached)
            {
                origins[state.Key] = [.. state.SelectMany(from => origins[from]).Distinct()];
            }

            layer = [.. reached.Select(state => state.Key)];
        }

        return origins;
    }

    private static HashSet<Expr> Coefficients(IEnumerable<Expr> terms) =>
        [.. Dag.PostOrder(terms, node => node.Op != Op.Reference)
            .Where(node => node is { Op: Op.Reference, Symbol.Role: Role.Parameter })];

    // The uninfected states that a new term grows with, and whose own rate feels the infection.
    private IEnumerable<int> Consumed(Expr term)
    {
        int[] sure = [.. FactorsOf(term).Select(PresentOf).Where(FeelsInfection)];
        return sure.Length > 0 ? sure : Added(term).Where(FeelsInfection);
    }

    private bool FeelsInfection(int state) =>
        !infected.Contains(state) && plan.Rates[state] != plan.Unroller.Rates[state];

    // The states without which the term is 0.
    private Expr[] FactorsOf(Expr term)
    {
        foreach (Expr node in Dag.PostOrder([term], node => !factors.ContainsKey(node)).Where(n =>
            !factors.ContainsKey(n)))
        {
            Expr[][] of = [.. node.Args.Select(arg => factors[arg])];
            factors[node] = node.Op switch
            {
                _ when DiseaseFreePlan.IsState(node) => [node],
                Op.Multiply or Op.Min => [.. of[0].Union(of[1])],
                Op.Divide or Op.Negate or Op.Power or Op.Sqrt => of[0],
                Op.Add or Op.Subtract => [.. of[0].Intersect(of[1])],
                Op.If => [.. of[1].Union(of[2])],
                Op.Integral => of[2],
                _ => [],
            };
        }

        return factors[term];
    }

    // The states that are added in the numerator and never subtracted: S and V in (S + 0.2·V)·I/N, none in (N − R)·I.
    private IEnumerable<int> Added(Expr term)
    {
        var seen = new HashSet<(Expr Node, bool Subtracted)>();
        var stack = new Stack<(Expr Node, bool Subtracted)>([(term, false)]);
        while (stack.TryPop(out (Expr Node, bool Subtracted) top))
        {
            Expr node = top.Node;
            int followed = !seen.Add(top) ? 0 : node.Op switch
            {
                Op.Divide or Op.Power => 1,
                Op.Add or Op.Subtract or Op.Multiply or Op.Min or Op.Max or Op.If => node.Args.Length,
                _ => 0,
            };
            for (int i = 0; i < followed; i++)
            {
                stack.Push((node.Args[i], top.Subtracted != (node.Op == Op.Subtract && i == 1)));
            }
        }

        return seen.Where(one => DiseaseFreePlan.IsState(one.Node) && !seen.Contains((one.Node, true)))
            .Select(one => PresentOf(one.Node));
    }

    // A gain moves individuals when its rate is among the source's own. Bare numbers cannot be matched so, and
    // count as a move when the source loses at least what all states gain from it.
    private bool Moves(InfectionTerm gain, int source)
    {
        if (plan.States.IndexOf(gain.Target) == source || PresentOf(gain.Target) != plan.States.IndexOf(gain.Target))
        {
            return false;
        }

        HashSet<Expr> named = Coefficients([gain.Size]);
        Expr leaf = plan.States.Elements[source];
        if (named.Count > 0)
        {
            return named.Overlaps(Coefficients(termsOf[source].Where(term => !term.IsNew).Select(term => term.Size)));
        }

        double Slope(Expr rate) => Derivative.Of(rate, leaf) is { IsNumber: true } slope ? slope.Value : 0;
        double kept = termsOf[source].Where(term => !term.IsNew).Sum(term => Slope(term.Assignment.Value));
        double loss = (plan.Unroller.Model.IsDiscrete ? 1 : 0) - kept, gained = Slope(gain.Size);
        double toOthers =
            plan.Unroller.Rates.Where((_, state) => state != source).Sum(rate => Math.Max(0, Slope(rate)));
        return Math.Abs(gained - loss) <= 1e-12 * loss || toOthers <= loss * (1 + 1e-12);
    }

    // In discrete time x(t − 1) is a state of its own, which holds nobody.
    private int PresentOf(Expr state) => presents.TryGetValue(state.Symbol!, out Symbol? present)
        ? plan.States.OffsetOf(present) + state.Position()
        : plan.States.IndexOf(state);
}
