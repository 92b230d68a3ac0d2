using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>
/// Events. A loop that the trigger uses makes one event for each turn; other loops stay in the assignments.
/// </summary>
internal sealed class EventBinder(Binder binder)
{
    public List<ModelEvent> Events { get; } = [];

    public void Bind(EventStatement statement)
    {
        IEnumerable<ExpressionSyntax> targets = statement.Assignments.Select(assignment => assignment.Target);
        (Scope scope, bool isSound) = binder.Targets.Enter(statement.Loops, statement.Span, targets);
        Value? trigger = Trigger(statement, scope);
        Expr? from = binder.Clock.Time(statement.From, scope, "The first time of an event");
        Assignment[] assignments = [.. statement.Assignments
            .Select(assignment => binder.Targets.Assign(assignment, scope, "be set by an event")).OfType<Assignment>()];
        ImmutableArray<Loop> outer = trigger is null
            ? []
            : [.. scope.Loops.UsedBy(trigger.Body, from ?? trigger.Body), .. trigger.Loops];
        if (isSound && outer.TurnMoreThan(Limits.WrittenOut))
        {
            trigger = binder.Fail(NameRules.TooLarge, statement.Trigger.Span, "This makes more than "
                + $"{Limits.WrittenOut} events. Use 'every', or a series.");
        }

        if (trigger is null || !isSound)
        {
            targets.ToList().ForEach(binder.Targets.Excuse);
            return;
        }

        foreach (Func<Expr, Expr> turn in assignments.Length == 0 ? [] : outer.WriteOut())
        {
            ImmutableArray<Assignment> written = [.. assignments.Select(one => new Assignment(
                [.. one.Loops.Except(outer).Select(loop => loop with { Low = turn(loop.Low), High = turn(loop.High) })],
                turn(one.Target),
                turn(one.Value),
                one.Span))];
            Add(statement, turn(trigger.Body), from is null ? null : turn(from), written);
        }
    }

    private Value? Trigger(EventStatement statement, Scope scope) => statement.Kind switch
    {
        TriggerKind.When => binder.Expressions.Single(statement.Trigger, scope, "a condition"),
        TriggerKind.At => binder.Timing.Fixed(
            binder.Expressions.Bind(statement.Trigger, scope),
            statement.Trigger.Span,
            "The time of an event",
            "Write the time alone, as in 'at 10', or a condition after 'when'."),
        _ =>
            binder.Clock.Time(statement.Trigger, scope, "The interval", isPositive: true) is { } interval
                ? new Value(interval)
                : null,
    };

    private void Add(EventStatement statement, Expr trigger, Expr? from, ImmutableArray<Assignment> assignments)
    {
        if (statement.Kind == TriggerKind.At)
        {
            binder.Clock.Check(trigger, statement.Trigger.Span, "The time of the event", isPositive: false);
        }

        Claims claims = binder.Targets.Events;
        int since = claims.Count;
        foreach (Assignment one in assignments)
        {
            binder.Targets.ClaimOnce(
                claims, new Selection(one.Loops, one.Target, one.Span), "is already set by this event", since);
        }

        Events.Add(new ModelEvent(statement.Kind, trigger, from, assignments, statement.Span));
    }
}
