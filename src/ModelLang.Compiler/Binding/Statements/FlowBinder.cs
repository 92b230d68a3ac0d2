using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Flows, reactions and residence times. Whole arrays make one flow for each element.</summary>
internal sealed class FlowBinder(Binder binder)
{
    private readonly Claims exits = new(binder.Cancellation);
    private readonly ReactionBinder reactions = new(binder);

    public List<Flow> Flows { get; } = [];

    public List<Stay> Stays { get; } = [];

    public List<StayLength> Lengths { get; } = [];

    public void Bind(FlowStatement statement)
    {
        SpeciesSyntax[] named = [.. statement.Sources.SelectMany(side => side), .. statement.Products];
        (Scope scope, bool isSound) =
            binder.Targets.Enter(statement.Loops, statement.Span, named.Select(one => one.State));
        if (named.Length == 0)
        {
            binder.Fail(DynamicsRules.BadFlow, statement.Span, "A flow needs a state on at least one side of the "
                + "arrow.");
            return;
        }

        foreach (ImmutableArray<SpeciesSyntax> sources in statement.Sources.DefaultIfEmpty([]))
        {
            SpeciesSyntax[] written = [.. sources, .. statement.Products];
            Value?[] states = [.. written.Select(one => binder.Targets.Bind(one.State, scope, "be in a flow"))];
            Value? frame = binder.Shapes.Combine(statement.Span, _ => binder.Pool.Zero, states);
            Flow? flow = null;
            if (frame is not null && isSound && binder.Ranges.Allows(scope.Turns * frame.Length, statement.Span))
            {
                ImmutableArray<Species> all =
                    [.. written.Zip(states, (one, state) => new Species(Shapes.Align(state!, frame), one.Count))];
                flow = new Flow(
                    [.. scope.Loops, .. frame.Loops],
                    all[..sources.Length],
                    all[sources.Length..],
                    frame.Body,
                    statement.Span);
            }

            Claim(flow, written);
            if (statement.IsStay)
            {
                AddStay(statement, flow, frame, scope);
            }
            else if (reactions.IsReaction(statement))
            {
                Flows.AddRange(reactions.Bind(statement, flow, scope));
            }
            else
            {
                AddFlow(statement, flow, frame, scope, sources is [{ Count: 1 }] ? states[..1] : []);
            }
        }
    }

    private void Claim(Flow? flow, SpeciesSyntax[] written)
    {
        foreach ((int i, SpeciesSyntax syntax) in written.Index())
        {
            if (flow is null)
            {
                binder.Targets.Excuse(syntax.State);
                continue;
            }

            Expr state = (i < flow.Sources.Length ? flow.Sources[i] : flow.Products[i - flow.Sources.Length]).State;
            binder.Targets.Flows.Add(flow.Loops.UsedBy(state), state, syntax.Span);
        }
    }

    private void AddFlow(FlowStatement statement, Flow? flow, Value? frame, Scope scope, Value?[] loneSource)
    {
        bool isPerCapita = false;
        Value? value = binder.Expressions.Bind(
            statement.Rate, loneSource.Length == 0 ? scope : scope with { FlowSource = Source });
        if (flow is null || binder.Shapes.Fit(value, frame!, statement.Rate.Span, "the flow's rate") is not { } rate)
        {
            return;
        }

        if (statement.Sources.Length > 1 && !isPerCapita)
        {
            binder.Fail(DynamicsRules.BadFlow, statement.Rate.Span, "Each of these sources makes a flow of its own, so "
                + "the rate must be per_capita(...). For a reaction that takes from all of them, join them with +.");
        }
        else if (flow is { Sources: [var source], Products.IsEmpty: false } && !rate.Has(Traits.Varying)
            && !rate.IsZero)
        {
            binder.Fail(DynamicsRules.ConstantOutflow, statement.Rate.Span, "This rate is a total amount, which flows "
                + $"even when '{source.State.Symbol!.Name}' is empty. For a rate per individual, write "
                + "per_capita(...).");
        }

        Flows.Add(flow with { Rate = rate });

        Value? Source()
        {
            isPerCapita = true;
            return loneSource[0];
        }
    }

    private void AddStay(FlowStatement statement, Flow? flow, Value? frame, Scope scope)
    {
        if (statement.Rate is not CallSyntax { Target: NameSyntax kind } call
            || kind.Name is not ("exponential" or "erlang" or "fixed"))
        {
            binder.Fail(DynamicsRules.BadStay, statement.Rate.Span, "After 'after' comes exponential(mean), "
                + "erlang(stages, mean) or fixed(duration).");
            return;
        }

        if (!binder.BuiltIns.HasItsForm(BuiltIns.Find(kind.Name)!, call))
        {
            return;
        }

        int? stages = kind.Name == "erlang" ? Stages(call.Arguments[0], scope) : 1;
        Expr? mean = Mean(call.Arguments[^1], frame, scope, mayVary: kind.Name == "exponential");
        if (flow is not { Sources: [{ Count: 1, State: var source }] })
        {
            if (flow is not null)
            {
                binder.Fail(DynamicsRules.BadStay, statement.Span, "A residence time belongs to one compartment, as "
                    + "in: E -> I after fixed(5)");
            }

            return;
        }

        binder.Targets.ClaimOnce(exits, new Selection(flow.Loops, source, flow.Span), "already has an 'after' exit");
        if (mean is null || stages is null)
        {
            return;
        }

        if (!mean.IsNumber)
        {
            Lengths.Add(new(flow.Loops, source, mean, $"the stay in '{source.Symbol!.Name}' on line {flow.Span.Line}"));
        }

        if (kind.Name == "exponential")
        {
            Flows.Add(flow with { Rate = source / mean });
            return;
        }

        binder.Targets.Stays.Add(flow.Loops, source, flow.Span);
        binder.Declarations.CountStates((stages.Value - 1.0) * scope.Turns * frame!.Length, call.Span);
        StayKind law = kind.Name == "erlang" ? StayKind.Erlang : StayKind.Fixed;
        Stays.Add(new Stay(flow.Loops, source, flow.Products, law, stages.Value, mean, flow.Span));
    }

    private int? Stages(ExpressionSyntax syntax, Scope scope)
    {
        Expr? stages = binder.Indices.Static(syntax, scope, "the number of stages")?.Body;
        if (stages is null)
        {
            return null;
        }

        if (stages is { IsNumber: true, Value: >= 1 and <= Limits.WrittenOut } && double.IsInteger(stages.Value))
        {
            return (int)stages.Value;
        }

        binder.Fail(NameRules.BadNumber, syntax.Span, "The number of stages is one whole number from 1 to "
            + $"{Limits.WrittenOut}. It comes first: erlang(stages, mean).");
        return null;
    }

    private Expr? Mean(ExpressionSyntax syntax, Value? frame, Scope scope, bool mayVary)
    {
        Value? value = binder.Expressions.Bind(syntax, scope);
        value = mayVary ? value : binder.Timing.Fixed(value, syntax.Span, "The length of a stay");
        Expr? mean = frame is null ? null : binder.Shapes.Fit(value, frame, syntax.Span, "the compartment");
        return mean is { IsNumber: true } && !(mean.Value > 0 && double.IsFinite(mean.Value))
            ? binder.Fail(NameRules.BadNumber, syntax.Span, $"The length of a stay is {Problems.Show(mean.Value)}, but "
                + "must be positive and finite.")?.Body
            : mean;
    }
}
