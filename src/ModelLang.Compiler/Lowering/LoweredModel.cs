using System.Collections.Immutable;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>
/// A model with no surface syntax left: functions are inlined, constants are numbers, whole-array forms are
/// loops, higher orders are first order, and every index is known to be in range where it is used.
/// </summary>
internal sealed record LoweredModel
{
    public required string Name { get; init; }

    /// <summary>
    /// The <c>model</c> statement, or the file's start: the place for findings about the whole model.
    /// </summary>
    public required SourceSpan Span { get; init; }

    public required ExprPool Pool { get; init; }

    public required Clock Clock { get; init; }

    public string? Description { get; init; }

    public bool IsDiscrete { get; init; }

    /// <summary>In the order of the state vector. States that the compiler adds follow the declared ones.</summary>
    public ImmutableArray<State> States { get; init; } = [];

    /// <summary>Parameters, initial values and the clock, each after those it uses. They use no <c>let</c>.</summary>
    public ImmutableArray<Definition> Settings { get; init; } = [];

    /// <summary>The <c>let</c>s and outputs, each after those it uses.</summary>
    public ImmutableArray<Definition> Lets { get; init; } = [];

    /// <summary>The default result columns: the declared states, then the outputs.</summary>
    public ImmutableArray<Symbol> Columns { get; init; } = [];

    /// <summary>Each gives an element its derivative, or in discrete time its next value.</summary>
    public ImmutableArray<Assignment> Equations { get; init; } = [];

    /// <summary>An element with no equation changes by its net flow, and otherwise keeps its value.</summary>
    public ImmutableArray<Flow> Flows { get; init; } = [];

    /// <summary>Exits after a residence time that are still to be turned into flows.</summary>
    public ImmutableArray<Stay> Stays { get; init; } = [];

    /// <summary>The lengths that are not plain numbers, which the binder has checked. They outlast the stays.</summary>
    public ImmutableArray<StayLength> StayLengths { get; init; } = [];

    /// <summary>In file order.</summary>
    public ImmutableArray<ModelEvent> Events { get; init; } = [];

    /// <summary>Values before the start, in continuous time. They use time and settings, and no <c>let</c>.</summary>
    public ImmutableArray<Assignment> Histories { get; init; } = [];

    public ImmutableArray<DataSeries> Series { get; init; } = [];

    /// <summary>What <c>infected</c> names, in its order; empty when the model has no such statement.</summary>
    public ImmutableArray<Selection> Infected { get; init; } = [];

    /// <summary>
    /// Without <c>infected</c>, the places in the state vector that keep a total, and so cannot be rare with the rest.
    /// </summary>
    public ImmutableArray<int> Surroundings { get; init; } = [];

    /// <summary>
    /// What <c>disease_free</c> sets. States in a value stand for their initial values. No <c>let</c>s.
    /// </summary>
    public ImmutableArray<Assignment> DiseaseFree { get; init; } = [];

    /// <summary>Where each expression was written, as far as it was. Equal expressions share a node.</summary>
    public IReadOnlyDictionary<Expr, List<SourceSpan>> Places { get; init; } = new Dictionary<Expr, List<SourceSpan>>();

    /// <summary>
    /// Where a term of a statement stands; the whole statement when it was not written there as such.
    /// </summary>
    public SourceSpan PlaceOf(Expr term, SourceSpan statement) =>
        Places.TryGetValue(term, out List<SourceSpan>? spans)
            ? spans.FirstOrDefault(statement.Contains, statement)
            : statement;
}
