using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>Why a model does not say what jumps at which rate.</summary>
internal static class JumpRules
{
    /// <summary>The terms in all rates, written out, that the dependency graph may hold.</summary>
    private const double MostTerms = 1e8;

    private const int MostJumps = 5_000_000;

    private static readonly DiagnosticRule NotFlows = new(
        "ML4801",
        "A stochastic run needs flows",
        "An equation gives a net change alone. Births at 5 and deaths at 4 have the same equation as births at 1 and "
        + "no deaths, but far more noise. Write each gain and each loss as a flow: '-> N : b * N' and "
        + "'N -> : d * N'.");

    private static readonly DiagnosticRule ReadsThePast = new(
        "ML4802",
        "A stochastic run cannot read earlier states",
        "A delayed state or an integral describes the average of a population. It does not say which individuals "
        + "are waiting, and those who leave by it may have left already. Give those who wait a compartment, and "
        + "write its exit with 'after fixed(duration)' or 'after erlang(stages, mean)'. An output that no flow or "
        + "event uses may read the past.");

    private static readonly DiagnosticRule NotIndividuals = new(
        "ML4803",
        "A flow does not move whole individuals",
        "Each jump of a stochastic run takes and gives whole numbers. For a yield of one half, write two flows at "
        + "half the rate, one with the product and one without. A jump can take only one occupant from a "
        + "compartment with an Erlang stay.");

    private static readonly DiagnosticRule TooLarge = new(
        "ML4804",
        "The model is too large for a stochastic run",
        "A stochastic run keeps a table of which rates read which counts. It holds five million flows, with a "
        + "hundred million terms in all. A sum that many rates share counts once if it is a 'let'.");

    /// <exception cref="ModelException">The model, as it was written, has no stochastic form.</exception>
    public static void Check(LoweredModel model)
    {
        HashSet<Symbol> earlier = [.. model.States.Where(s => s.Serves is not null).Select(state => state.Symbol)];
        if (model.Equations.FirstOrDefault(e =>
            !model.IsDiscrete || !earlier.Contains(e.Target.Symbol!)) is { } equation)
        {
            Refuse(NotFlows, equation.Span, $"'{equation.Target.Symbol}' has an equation, which does not say what "
                + "jumps; for a stochastic run write its gains and losses as flows, as in 'A -> B : rate'");
        }

        if (model.Flows.IsEmpty && model.Stays.IsEmpty)
        {
            Refuse(NotFlows, model.Span, "this model has no flows, so nothing in it is left to chance");
        }

        foreach ((Expr value, SourceSpan span) in WhatDrivesJumps(model))
        {
            if (value.Has(Traits.Past | Traits.Integral)
                || (earlier.Count > 0 && Dag.Symbols([value]).Any(earlier.Contains)))
            {
                string advice = model.IsDiscrete
                    ? "give each step of the wait a compartment, with flows between them"
                    : "write the wait as a flow such as 'E -> I after fixed(duration)'";
                Refuse(ReadsThePast, span, "in a stochastic run only outputs can use a delayed state or an integral, "
                    + $"and a flow or an event needs this; {advice}");
            }
        }

        CheckAmounts(model);
    }

    /// <exception cref="ModelException">The dependency graph would not fit.</exception>
    public static void CheckSize(LoweredModel model)
    {
        if (LoopCost.Of(model) > MostTerms
            || model.Flows.Sum(flow => LoopCost.Of(flow.Loops, model.Pool.One)) > MostJumps)
        {
            Refuse(TooLarge, model.Span, "this model has too many flows or terms for a stochastic run; use fewer "
                + "groups, or name the sums that rates share with 'let'");
        }
    }

    // The rates and the events, after the lets that they use.
    private static List<(Expr Value, SourceSpan Span)> WhatDrivesJumps(LoweredModel model)
    {
        List<(Expr Value, SourceSpan Span)> values =
        [
            .. model.Flows.Select(flow => (flow.Rate, flow.Span)),
            .. model.Events.SelectMany(e =>
                e.Assignments.Select(one => (one.Value, one.Span)).Append((e.Trigger, e.Span))),
        ];
        HashSet<Symbol> needed = [.. Dag.Symbols(values.Select(one => one.Value))];
        var lets = new Stack<(Expr, SourceSpan)>();
        foreach (Definition let in model.Lets.Reverse().Where(let => needed.Contains(let.Symbol)))
        {
            lets.Push((let.Value, let.Span));
            needed.UnionWith(Dag.Symbols([let.Value]));
        }

        return [.. lets, .. values];
    }

    private static void CheckAmounts(LoweredModel model)
    {
        foreach ((IEnumerable<Species> species, SourceSpan span) in model.Flows
            .Select(flow => (flow.Sources.Concat(flow.Products), flow.Span))
            .Concat(model.Stays.Select(stay => (stay.Products.AsEnumerable(), stay.Span))))
        {
            if (species.FirstOrDefault(one => !double.IsInteger(one.Count)) is Species part)
            {
                Refuse(NotIndividuals, span, FormattableString.Invariant(
                    $"this flow moves {part.Count} of '{part.State.Symbol}', but jumps move whole individuals"));
            }
        }

        HashSet<Symbol?> staged = [.. model.Stays.Where(s => s.Kind == StayKind.Erlang).Select(s => s.Source.Symbol)];
        foreach (Flow flow in model.Flows)
        {
            if (RateTerms.NetChanges(flow)
                .FirstOrDefault(one => one.Count < -1 && staged.Contains(one.State.Symbol)) is { } loss)
            {
                Refuse(NotIndividuals, flow.Span, $"a jump cannot take several from '{loss.State.Symbol}' at once, "
                    + "since it has an Erlang stay; make that stay exponential or fixed");
            }
        }
    }

    private static void Refuse(DiagnosticRule rule, SourceSpan span, string message) =>
        throw new ModelException(rule.At(span, message));
}
