using ModelLang.Compiler.Derivation.Conservation;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>The C# of what a run is checked against: a model's conserved totals and its compartments.</summary>
internal static class AuditSource
{
    /// <summary>A flow that a warning can name is compiled a second time, so only this many are.</summary>
    private const int MostNamedFlows = 100;

    /// <summary>The characters of a flow that a message quotes.</summary>
    private const int LongestQuote = 60;

    /// <summary>The members of the layout.</summary>
    public static IEnumerable<string> Layout(LoweredModel model, Unroller? unrolled)
    {
        if (StructuralTotals.Of(model, unrolled) is [_, ..] totals)
        {
            (int State, double Weight)[] terms = [.. totals.SelectMany(total => total.Terms)];
            yield return $"Totals = new({Literals.List(totals.Select(total => Literals.Of(total.Terms.Length)))}, "
                + $"{Literals.List(terms.Select(term => Literals.Of(term.State)))}, "
                + $"{Literals.List(terms.Select(term => Literals.Of(term.Weight)))}),";
        }

        if (CompartmentRanges(model) is [_, ..] ranges)
        {
            yield return $"Compartments = new({Literals.List(ranges.Select(Literals.Of))}, "
                + $"{Literals.List(NamedFlows(model).Select(flow => Literals.Of(Describe(flow))))}),";
        }
    }

    /// <summary>The override of <see cref="Runtime.Kernels.Kernel{V}.FlowsInto"/>.</summary>
    public static IEnumerable<string> FlowsInto(LoweredModel model, MethodWriter writer)
    {
        Statement[] statements = [.. NamedFlows(model).SelectMany((flow, k) => RateTerms.Of(flow).Select(term =>
            new Statement(term.Loops, term.Target, term.Value, (address, value) =>
                $"if (state == {address}) result[{Literals.Of(k)}] += {value};")))];
        return statements.Length == 0 ? [] : writer.Write(statements)
            .Declare("public override void", "FlowsInto", "int state, in V t, V* y, V* p, V* result");
    }

    private static IEnumerable<Flow> NamedFlows(LoweredModel model)
    {
        var lets = model.Lets.ToDictionary(let => let.Symbol, let => let.Value);
        return model.Flows.Length <= MostNamedFlows
            ? model.Flows
            : model.Flows.OrderBy(flow => IsMassAction(flow, lets)).Take(MostNamedFlows);
    }

    /// <summary>A product that has every source as a factor is the least likely to overdraw anything.</summary>
    private static bool IsMassAction(Flow flow, Dictionary<Symbol, Expr> lets)
    {
        HashSet<Expr> factors = [];
        var pending = new Stack<Expr>([flow.Rate]);
        while (pending.TryPop(out Expr? node))
        {
            IEnumerable<Expr> parts = node.Op is Op.Multiply or Op.New ? node.Args
                : node.Op is Op.Divide or Op.Power ? [node.Args[0]]
                : node is { Op: Op.Reference, Symbol.Role: Role.Let } ? [lets[node.Symbol]]
                : [];
            foreach (Expr part in factors.Add(node) ? parts : [])
            {
                pending.Push(part);
            }
        }

        return flow.Sources.All(source => factors.Contains(source.State))
            && !factors.Any(factor => factor.Op is Op.Subtract or Op.Negate or Op.Add);
    }

    private static string Describe(Flow flow)
    {
        string text = string.Join(' ', flow.Span.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        text = text.Length <= LongestQuote ? text : text[..LongestQuote] + "...";
        return $"the flow on line {Literals.Of(flow.Span.Line)} ({text})";
    }

    /// <summary>In an array that also has equations, only the elements that flows name are compartments.</summary>
    private static List<int> CompartmentRanges(LoweredModel model)
    {
        var states = new StateVector(model);
        HashSet<Symbol> withEquations = [.. model.Equations.Select(equation => equation.Target.Symbol!)], whole = [];
        bool[] isCompartment = new bool[states.Length + 1];
        foreach (Flow flow in model.Flows)
        {
            foreach (Species change in RateTerms.NetChanges(flow))
            {
                Symbol symbol = change.State.Symbol!;
                IEnumerable<int> positions = withEquations.Contains(symbol)
                    ? LoopRunner.Positions(flow.Loops, change.State)
                    : Enumerable.Range(0, whole.Add(symbol) ? symbol.Length : 0);
                foreach (int position in positions)
                {
                    isCompartment[states.OffsetOf(symbol) + position] = true;
                }
            }
        }

        return [.. Enumerable.Range(0, isCompartment.Length)
            .Where(i => isCompartment[i] != (i > 0 && isCompartment[i - 1]))];
    }
}
