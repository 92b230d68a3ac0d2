using System.Collections.Immutable;

namespace ModelLang.Engine.Deriving;

/// <summary>One line: <c>Left = Right</c>, for each turn of the loops if there are any.</summary>
internal sealed record DerivedLine(Formula Left, Formula Right, Formula? Loops = null)
{
    /// <summary>Whether this only adds to its left side, as other lines may: <c>+=</c>.</summary>
    public bool IsPart { get; init; }
}

/// <summary>A matrix by its nonzero entries, row by row.</summary>
internal sealed record FormulaMatrix(
    ImmutableArray<Formula> Rows,
    ImmutableArray<Formula> Columns,
    ImmutableArray<(int Row, int Column, Formula Value)> Entries);

/// <summary>What the compiler derives from a model. A part that is too large is null, and a remark says so.</summary>
internal sealed record DerivationResult
{
    public required string Model { get; init; }

    public required bool IsDiscrete { get; init; }

    /// <summary>When expanded, one for each of <see cref="States"/>.</summary>
    public required ImmutableArray<DerivedLine> Equations { get; init; }

    /// <summary>The names of the state vector, when expanded.</summary>
    public ImmutableArray<string> States { get; init; } = [];

    /// <summary>The <c>let</c>s that the formulas name.</summary>
    public ImmutableArray<DerivedLine> Definitions { get; init; } = [];

    /// <summary>
    /// The jumps by which the first occupants of a fixed stay leave: when, and each state's new value.
    /// </summary>
    public ImmutableArray<(Formula Time, ImmutableArray<DerivedLine> Changes)> Jumps { get; init; } = [];

    /// <summary>Rows are equations. Columns are the states, and then the delayed states and integrals.</summary>
    public FormulaMatrix? Jacobian { get; init; }

    /// <summary>Sums that the equations keep constant.</summary>
    public ImmutableArray<Formula> Conserved { get; init; } = [];

    /// <summary>F, with the infected states at 0 and the others as names; null when no term is new.</summary>
    public FormulaMatrix? NewInfections { get; init; }

    /// <summary>V, or in discrete time T.</summary>
    public FormulaMatrix? Transitions { get; init; }

    /// <summary>Sentences on what stays, lags and higher orders became, and on what is left out.</summary>
    public ImmutableArray<string> Remarks { get; init; } = [];
}
