using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>The limits on a model as a whole, once its residence times are written out.</summary>
internal static class ModelSize
{
    /// <summary>Statements and operations, with a loop's body counted once.</summary>
    public const int MostOperations = 300_000;

    /// <summary>Elements of parameters, initial values and <c>let</c>s, which share one array.</summary>
    public const int MostValues = 100_000_000;

    /// <summary>In the units of <see cref="LoopCost"/>.</summary>
    public const int MostUnrolled = 2_000_000;

    /// <summary>A fixed stay becomes a delayed flow and an event, which cost as much as this many operations.</summary>
    private const int OperationsPerStay = 100;

    /// <exception cref="ModelException">The model is too large to compile.</exception>
    public static LoweredModel Checked(LoweredModel model)
    {
        double values = 0;
        Definition[] definitions = [.. model.Settings, .. model.Lets];
        if (Array.Find(definitions, one => (values += one.Symbol.Length) > MostValues) is { } last)
        {
            throw Refusal(last.Span, $"This brings the model's arrays to more than {MostValues / 1_000_000} million "
                + "elements in all. Use smaller indices.");
        }

        Expr[] statements =
        [
            .. definitions.Select(one => one.Value),
            .. model.Flows.Select(flow => flow.Rate),
            .. model.Events.Select(e => e.Trigger),
            .. model.Equations.Concat(model.Histories).Concat(model.Events.SelectMany(e => e.Assignments))
                .Select(assignment => assignment.Value),
        ];
        return statements.Length + Dag.PostOrder(statements, IsComputed).Count(IsComputed) <= MostOperations
            ? model
            : throw TooLong(model.Span);
    }

    public static ModelException TooLong(SourceSpan span) => Refusal(span, "Written out, the model has more than "
        + $"{MostOperations / 1000} thousand statements and operations. Use indices for what repeats, tables for "
        + "data, and fewer stages.");

    /// <exception cref="ModelException">The model is too large to write element by element.</exception>
    public static LoweredModel Unrollable(LoweredModel model) =>
        LoopCost.Of(model) + (OperationsPerStay * StayCount(model)) <= MostUnrolled
        ? model
        : throw Refusal(model.Stays is [Stay stay, ..] ? stay.Span : model.Span, "A fixed stay, or a stay or an "
            + "infection in part of an array, needs the model element by element, and that is more than "
            + $"{MostUnrolled / 1_000_000} million operations. Use smaller indices, or erlang(...) for a whole array.");

    private static double StayCount(LoweredModel model) =>
        model.Stays.Sum(stay => LoopCost.Of(stay.Loops, model.Pool.One));

    // What is known without any setting is folded into a number or a table.
    private static bool IsComputed(Expr node) => node.Traits != Traits.None && !node.Args.IsEmpty;

    private static ModelException Refusal(SourceSpan span, string message) => new(NameRules.TooLarge.At(span, message));
}
