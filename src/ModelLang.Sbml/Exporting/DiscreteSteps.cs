using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Sbml.Exporting;

/// <summary>SBML's time is continuous, so a map becomes an event that fires at each whole time.</summary>
internal static class DiscreteSteps
{
    public static LoweredModel AsEvent(LoweredModel model)
    {
        if (model.Events.FirstOrDefault(e => e.Kind == TriggerKind.When && e.Trigger.Has(Traits.Time)) is { } timed)
        {
            throw new ModelException(SbmlRules.Inexpressible.At(
                timed.Span, "In SBML this condition on t would be watched between steps too. Use 'at' or 'every'."));
        }

        // The step that ends at t is computed with the coefficients of t − 1.
        ExprPool pool = model.Pool;
        var unroller = new Unroller(model);
        var before = new Dictionary<Expr, Expr> { [pool.Time] = pool.Time - 1 };
        ImmutableArray<Assignment> step = [.. unroller.States.Elements.Zip(
            unroller.Rates, (state, next) => new Assignment([], state, Dag.Substitute(next, before), model.Span))];
        var each = new ModelEvent(TriggerKind.Every, pool.One, pool.Reference(model.Clock.Start) + 1, step, model.Span);
        return model with
        {
            IsDiscrete = false,
            Equations = [],
            Flows = [],
            Events = step.IsEmpty ? [] : [each, .. model.Events],
        };
    }
}
