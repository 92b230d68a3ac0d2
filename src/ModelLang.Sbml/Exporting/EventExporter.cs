using System.Xml.Linq;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;
using static ModelLang.Sbml.Exporting.Tags;

namespace ModelLang.Sbml.Exporting;

/// <summary>
/// Writes events so that they can fire at the start, and in file order, each on the result of those before.
/// </summary>
internal sealed class EventExporter(LoweredModel model, SbmlIds ids, MathWriter math, Evaluator settings, Lists lists)
{
    private ExprPool Pool => model.Pool;

    private Expr Start => Pool.Reference(model.Clock.Start);

    public void Write()
    {
        foreach ((int number, ModelEvent one) in model.Events.Index())
        {
            string id = ids.New(FormattableString.Invariant($"event{number + 1}"));
            List<XElement> assignments = [.. one.Assignments
                .SelectMany(assignment => LoopRunner.Turns(assignment.Loops, settings)
                .Select(_ => Assign(math.IdOf(assignment.Target), math.Value(assignment.Value, assignment.Span))))];
            XElement trigger = one.Kind == TriggerKind.Every
                ? Repeat(one, id, assignments)
                : math.Condition(Condition(one), one.Span);
            lists.Events.Add(Tag(
                "event",
                Is("id", id),
                Is("useValuesFromTriggerTime", false),
                Tag("trigger", Is("initialValue", false), Is("persistent", true), MathMl.Math(trigger)),
                model.Events.Length > 1
                    ? Tag("priority", MathMl.Math(MathMl.Number(model.Events.Length - number)))
                    : null,
                List("listOfEventAssignments", assignments)));
        }
    }

    private static XElement Assign(string id, XElement value) =>
        Tag("eventAssignment", Is("variable", id), MathMl.Math(value));

    // A time before the start has passed, and must not fire at the start.
    private Expr Condition(ModelEvent one)
    {
        Expr reached = Pool.Apply(Op.GreaterOrEqual, Pool.Time, one.Trigger);
        return one.Kind == TriggerKind.When ? one.Trigger
            : settings.Evaluate(one.Trigger - Start) >= 0 ? reached
            : Pool.Apply(Op.And, reached, Pool.Apply(Op.GreaterOrEqual, one.Trigger, Start));
    }

    // A counter gives the next time, so that rounding does not pile up as it would in a running sum.
    private XElement Repeat(ModelEvent one, string id, List<XElement> assignments)
    {
        Expr first = one.From ?? Start;
        string count = ids.New($"{id}_count");
        Expr skipped = settings.Evaluate(first - Start) >= 0 ? Pool.Zero
            : Pool.Apply(Op.Max, Pool.Zero, Pool.Apply(Op.Ceil, ((Start - first) / one.Trigger) - 1e-12));
        lists.AddParameter(count, isConstant: false, math.Value(skipped, one.Span));
        assignments.Add(Assign(count, MathMl.Apply("plus", MathMl.Name(count), MathMl.Number(1))));
        XElement later = MathMl.Apply("times", MathMl.Name(count), math.Value(one.Trigger, one.Span));
        return MathMl.Apply(
            "geq", math.Value(Pool.Time, one.Span), MathMl.Apply("plus", math.Value(first, one.Span), later));
    }
}
