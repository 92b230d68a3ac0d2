using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Flows whose whole rate is <c>per_volume(...)</c> or <c>reversible(...)</c>.</summary>
internal sealed class ReactionBinder(Binder binder)
{
    public bool IsReaction(FlowStatement statement) =>
        !statement.IsStay && (Call(statement.Rate, "per_volume") ?? Call(statement.Rate, "reversible")) is not null;

    public IEnumerable<Flow> Bind(FlowStatement statement, Flow? flow, Scope scope)
    {
        CallSyntax? scaled = Call(statement.Rate, "per_volume");
        ExpressionSyntax amount = scaled?.Arguments[0] ?? statement.Rate;
        CallSyntax? reversible = Call(amount, "reversible");
        Expr? rate = binder.Expressions.Single(reversible?.Arguments[0] ?? amount, scope, "a reaction's rate")?.Body;
        Expr?[] volumes = scaled is null
            ? [binder.Pool.One]
            : [.. scaled.Arguments.Skip(1).Select(one => binder.Expressions.Single(one, scope, "a volume")?.Body)];
        if (flow is null || rate is null || volumes.Contains(null))
        {
            return [];
        }

        Species[] states = [.. flow.Sources, .. flow.Products];
        string? fault =
            statement.Sources.Length > 1 || !flow.Loops.IsEmpty || states.Any(one => !one.State.Indices.IsEmpty)
                ? "per_volume and reversible take no arrays, loops or commas. Write the rate without them."
            : volumes.Length != 1 && volumes.Length != states.Length
                ? $"Give per_volume one volume, or one for each of this flow's {states.Length} states."
            : null;
        if (fault is not null)
        {
            binder.Fail(DynamicsRules.BadFlow, statement.Rate.Span, fault);
            return [];
        }

        IEnumerable<Expr> each = states.Select((_, i) => volumes[i % volumes.Length]!);
        return new Reaction(flow with { Rate = rate }, [.. each], reversible is not null).Parts();
    }

    // A call that is not in its form is left to be reported as any other is.
    private CallSyntax? Call(ExpressionSyntax syntax, string name) =>
        syntax is CallSyntax { Target: NameSyntax target, Loops.IsEmpty: true } call && target.Name == name
        && binder.Names.Find(target) is null && BuiltIns.Find(name) is { } form
        && call.Arguments.Length >= form.FewestArguments && call.Arguments.Length <= form.MostArguments
            ? call
            : null;
}
