using System.Collections.Immutable;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>An index from low to high, both included. The bounds are static and may use the loops around it.</summary>
internal sealed record Loop(Symbol Index, Expr Low, Expr High);

/// <summary>The state elements that a reference names as the loops run.</summary>
internal sealed record Selection(ImmutableArray<Loop> Loops, Expr Target, SourceSpan Span);

/// <summary>Gives the state element <paramref name="Target"/> a value, for each turn of the loops.</summary>
internal sealed record Assignment(ImmutableArray<Loop> Loops, Expr Target, Expr Value, SourceSpan Span);

/// <summary>A reference to a state element, and how many of it a flow takes or gives.</summary>
internal sealed record Species(Expr State, double Count);

/// <summary>One flow for each turn of the loops. The rate is a total amount per unit time, or per step.</summary>
internal sealed record Flow(
    ImmutableArray<Loop> Loops,
    ImmutableArray<Species> Sources,
    ImmutableArray<Species> Products,
    Expr Rate,
    SourceSpan Span)
{
    /// <summary>What it is a part of, if it was written with <c>per_volume</c> or <c>reversible</c>.</summary>
    public Reaction? Reaction { get; init; }
}

internal enum StayKind
{
    Erlang,
    Fixed,
}

/// <summary>
/// Occupants of <paramref name="Source"/> leave for the products after a stay with this mean, which depends on
/// settings alone. An exponential stay needs no record: it is a flow.
/// </summary>
internal sealed record Stay(
    ImmutableArray<Loop> Loops,
    Expr Source,
    ImmutableArray<Species> Products,
    StayKind Kind,
    int Stages,
    Expr Mean,
    SourceSpan Span);

/// <summary>The mean of a stay of any kind, kept beside the flows that it becomes so that it can be checked.</summary>
/// <param name="Loops">The loops of its statement.</param>
/// <param name="Source">The compartment, or its first stage.</param>
/// <param name="Mean">Only that of an exponential stay may vary.</param>
/// <param name="Name">For messages: "the stay in 'E' on line 3".</param>
internal sealed record StayLength(ImmutableArray<Loop> Loops, Expr Source, Expr Mean, string Name)
{
    public bool Varies => Mean.Has(Traits.Varying | Traits.Integral);
}

/// <summary>
/// Assignments that act together. The trigger is a time, an interval or a condition; <paramref name="From"/> is
/// the first time of a repeating event. Times and intervals depend on settings alone and use no <c>let</c>.
/// </summary>
internal sealed record ModelEvent(
    TriggerKind Kind, Expr Trigger, Expr? From, ImmutableArray<Assignment> Assignments, SourceSpan Span);
