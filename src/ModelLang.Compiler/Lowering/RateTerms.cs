using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Equations and flows in one shape: terms that add up to each element's derivative or next value.</summary>
internal static class RateTerms
{
    public static ImmutableArray<Assignment> Of(LoweredModel model) =>
        [.. model.IsDiscrete ? CarriedOver(model) : [], .. model.Equations, .. model.Flows.SelectMany(Of)];

    /// <summary>
    /// The same, with each flow and its reverse as one net flow. A fast exchange then cancels before it meets the slow
    /// terms, whose digits it would round away.
    /// </summary>
    public static ImmutableArray<Assignment> Netted(LoweredModel model)
    {
        List<Flow> flows = [];
        Dictionary<string, int> places = [];
        foreach (Flow flow in model.Flows)
        {
            bool isExchange = flow is { Loops.IsEmpty: true, Sources.IsEmpty: false, Products.IsEmpty: false };
            if (isExchange && places.Remove(Key(flow, -1), out int place))
            {
                flows[place] = flows[place] with { Rate = flows[place].Rate - flow.Rate };
                continue;
            }

            if (isExchange)
            {
                places[Key(flow, 1)] = flows.Count;
            }

            flows.Add(flow);
        }

        return Of(model with { Flows = [.. flows] });

        static string Key(Flow flow, int sign) => string.Join(' ', NetChanges(flow).OrderBy(change => change.State.Id)
            .Select(change => FormattableString.Invariant($"{change.State.Id}:{sign * change.Count}")));
    }

    public static IEnumerable<Assignment> Of(Flow flow) => NetChanges(flow).Select(change => new Assignment(
        flow.Loops,
        change.State,
        change.Count > 0 ? change.Count * flow.Rate : -(-change.Count * flow.Rate),
        flow.Span));

    /// <summary>A flow's net effect on each of its species, negative for a loss; a catalyst has none.</summary>
    public static IEnumerable<Species> NetChanges(Flow flow) =>
        flow.Sources.Select(source => source with { Count = -source.Count })
            .Concat(flow.Products)
            .GroupBy(species => species.State, (state, all) => new Species(state, all.Sum(one => one.Count)))
            .Where(change => change.Count != 0);

    /// <summary>In discrete time, the present value of each element that has no equation.</summary>
    public static IEnumerable<Assignment> CarriedOver(LoweredModel model)
    {
        ExprPool pool = model.Pool;
        ILookup<Symbol?, Assignment> equations = model.Equations.ToLookup(equation => equation.Target.Symbol);
        foreach (State state in model.States)
        {
            Symbol symbol = state.Symbol;
            if (!equations.Contains(symbol))
            {
                var whole = Definition.Filled(symbol, pool.Zero, state.Span);
                yield return new Assignment(whole.Loops, whole.Target, whole.Target, state.Span);
                continue;
            }

            IEnumerable<int> defined = equations[symbol].SelectMany(e => LoopRunner.Positions(e.Loops, e.Target));
            foreach (int position in Enumerable.Range(0, symbol.Length).Except(defined))
            {
                Expr element = pool.Element(symbol, position);
                yield return new Assignment([], element, element, state.Span);
            }
        }
    }
}
