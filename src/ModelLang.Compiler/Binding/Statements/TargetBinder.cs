using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;
using static ModelLang.Compiler.Binding.NameTable;

namespace ModelLang.Compiler.Binding;

/// <summary>The states that statements act on, and the check that each element has one kind of dynamics.</summary>
internal sealed class TargetBinder(Binder binder)
{
    public Claims Equations { get; } = new(binder.Cancellation);

    public Claims Flows { get; } = new(binder.Cancellation);

    public Claims Events { get; } = new(binder.Cancellation);

    /// <summary>Compartments with an Erlang or a fixed stay.</summary>
    public Claims Stays { get; } = new(binder.Cancellation);

    public static NameSyntax NameOf(ExpressionSyntax target) => (target as IndexSyntax)?.Target ?? (NameSyntax)target;

    /// <summary>A state, whole or one element of it. <paramref name="role"/> ends "only a state can ...".</summary>
    public Value? Bind(ExpressionSyntax target, Scope scope, string role)
    {
        NameSyntax name = NameOf(target);
        Entity? entity = binder.Names.Use(name);
        Value? state = null;
        if (entity is null && name.Primes > 0)
        {
            binder.Expressions.Name(name, scope);
        }
        else if (entity is null)
        {
            binder.Names.ReportUnknown(
                name, binder.Top, $"Declare it with its initial value, as in: state {name.Name} = 0");
        }
        else if (binder.Declarations.Require(entity, name.Span))
        {
            state = entity.Kind == NameKind.State
                ? binder.Shapes.Whole(entity.Symbol!)
                : binder.Fail(NameRules.WrongKind, name.Span, $"{Quote(entity.Name)} is {entity.Declaration.Noun}, and "
                    + $"only a state can {role}. Declare it with 'state' on "
                    + $"{Problems.Line(entity.Declaration.Span, name.Span)}, or name a state here.");
        }

        state = target is IndexSyntax element ? binder.Indices.Element(state, element, scope) : state;
        entity?.IsExcused |= state is null;
        return state;
    }

    /// <summary>The state that a statement names gets no error of its own for lacking dynamics.</summary>
    public void Excuse(ExpressionSyntax target) => binder.Names.Find(NameOf(target))?.IsExcused = true;

    /// <summary>The scope of a statement's loops. Where they are faulty, its targets are excused.</summary>
    public (Scope Scope, bool IsSound) Enter(
        ImmutableArray<LoopSyntax> loops, SourceSpan extent, IEnumerable<ExpressionSyntax> targets)
    {
        (Scope scope, bool isSound) = binder.Ranges.Enter(loops, binder.Top, extent);
        foreach (ExpressionSyntax target in isSound ? [] : targets)
        {
            Excuse(target);
        }

        return (scope, isSound);
    }

    /// <summary>
    /// Binds <c>target = value</c> within those of the statement's loops that it uses. A faulty value becomes 0,
    /// so that the target still counts as named.
    /// </summary>
    public Assignment? Assign(AssignmentSyntax syntax, Scope scope, string role, Func<Value?, Value?>? restrict = null)
    {
        Value? target = Bind(syntax.Target, scope, role), value = binder.Expressions.Bind(syntax.Value, scope);
        value = restrict is null ? value : restrict(value);
        if (target is null)
        {
            return null;
        }

        Expr body = binder.Shapes.Fit(value, target, syntax.Value.Span, Wording.Quote(syntax.Target.Span))
            ?? binder.Pool.Zero;
        return scope.Guard.IsZero ? null
            : new Assignment(
                [.. scope.Loops.UsedBy(target.Body, body), .. target.Loops], target.Body, body, syntax.Span);
    }

    /// <summary>Claims elements that may be named once, and reports the first that is named again.</summary>
    public void ClaimOnce(Claims claims, Selection selection, string already, int since = 0)
    {
        SourceSpan span = selection.Span;
        if (claims.Add(selection.Loops, selection.Target, span, since) is var (element, earlier))
        {
            binder.Fail(DynamicsRules.Twice, span, $"{Quote(element)} {already}" + (earlier == span
                ? ", from an earlier turn of this loop. Use each loop variable as an index, or add the terms with "
                    + "sum(...)."
                : $", on {Problems.Line(earlier, span)}. Keep one of the two."));
        }
    }

    public void CheckDynamics()
    {
        foreach ((string element, SourceSpan flow, SourceSpan equation) in Flows.SharedWith(Equations))
        {
            binder.Fail(DynamicsRules.Twice, flow, $"{Quote(element)} has an equation, on "
                + $"{Problems.Line(equation, flow)}, so it cannot be in a flow too. Write the equation as flows, or "
                + "this flow as a term of it.");
        }

        foreach ((string element, SourceSpan change, SourceSpan stay) in Events.SharedWith(Stays))
        {
            binder.Fail(DynamicsRules.BadStay, change, $"An event cannot set {Quote(element)}, whose residence time on "
                + $"{Problems.Line(stay, change)} depends on when each occupant came. Use a short flow, or an "
                + "exponential stay.");
        }

        foreach (Entity state in binder.Names.All.Where(entity =>
            entity is { Kind: NameKind.State, Progress: Progress.Bound, IsExcused: false }
                && !binder.Sources.IsIncomplete))
        {
            CheckChanges(state, state.Symbol!);
        }
    }

    private void CheckChanges(Entity entity, Symbol state)
    {
        int[] idle = [.. Enumerable.Range(0, state.Length)
            .Where(i => !Equations.Has(state, i) && !Flows.Has(state, i) && !Events.Has(state, i))];
        if (idle.Length == 0)
        {
            return;
        }

        bool isWhole = idle.Length == state.Length;
        string name = isWhole ? state.Name : state.ElementName(idle[0]);
        string others = isWhole || idle.Length == 1 ? "" : $", nor {Problems.Count(idle.Length - 1, "other element")}";
        binder.Fail(DynamicsRules.Unchanged, entity.Declaration.Span, $"Nothing changes {Quote(name)}{others}. Give "
            + $"it a flow or an equation, as in {name}{(binder.Clock.IsDiscrete ? "(t+1)" : "'")} = ..."
            + (isWhole && entity.Declarator!.Name.Primes == 0 ? ", or declare it as a parameter." : ""));
    }
}
