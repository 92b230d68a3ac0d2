using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>
/// What a model says about its states beside their dynamics: <c>history</c>, <c>infected</c>, <c>disease_free</c>.
/// </summary>
internal sealed class AnnotationBinder(Binder binder)
{
    private readonly Claims histories = new(binder.Cancellation);
    private readonly Claims infected = new(binder.Cancellation);
    private readonly Claims diseaseFree = new(binder.Cancellation);

    public List<Assignment> Histories { get; } = [];

    public List<Selection> Infected { get; } = [];

    public List<Assignment> DiseaseFree { get; } = [];

    public void Bind(HistoryStatement statement) => Histories.AddRange(
        Assign(statement.Items, statement.Loops, statement.Span, histories, "history", Traits.State));

    public void Bind(DiseaseFreeStatement statement) => DiseaseFree.AddRange(
        Assign(statement.Items, statement.Loops, statement.Span, diseaseFree, "disease-free value", Traits.None));

    public void Bind(InfectedStatement statement)
    {
        (Scope scope, _) = binder.Ranges.Enter(statement.Loops, binder.Top, statement.Span);
        foreach (ExpressionSyntax syntax in statement.States)
        {
            if (binder.Targets.Bind(syntax, scope, "be infected") is { } state && !scope.Guard.IsZero)
            {
                Infected.Add(
                    new Selection([.. scope.Loops.UsedBy(state.Body), .. state.Loops], state.Body, syntax.Span));
                binder.Targets.ClaimOnce(infected, Infected[^1], "is already named as infected");
            }
        }
    }

    private IEnumerable<Assignment> Assign(
        ImmutableArray<AssignmentSyntax> items,
        ImmutableArray<LoopSyntax> loops,
        SourceSpan span,
        Claims claims,
        string noun,
        Traits banned)
    {
        (Scope scope, _) = binder.Ranges.Enter(loops, binder.Top, span);
        foreach (AssignmentSyntax item in items)
        {
            Assignment? one = binder.Targets.Assign(item, scope, $"have a {noun}", value => binder.Timing.Without(
                banned | Traits.Past | Traits.Integral,
                value,
                item.Value.Span,
                $"A {noun} is known before the run",
                "Use parameters and t."));
            if (one is not null)
            {
                binder.Targets.ClaimOnce(
                    claims, new Selection(one.Loops, one.Target, one.Span), $"already has a {noun}");
                yield return one;
            }
        }
    }
}
