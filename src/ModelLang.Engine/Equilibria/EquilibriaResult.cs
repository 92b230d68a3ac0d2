using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine.Deriving;

namespace ModelLang.Engine.Equilibria;

internal sealed record EquilibriaRequest
{
    /// <summary>The ranges of states. By default a state is at least 0.</summary>
    public ImmutableArray<NamedRange> Box { get; init; } = [];

    /// <summary>For a map, the longest period of the cycles to find.</summary>
    public int Cycles { get; init; } = 1;

    /// <summary>Whether to compute <see cref="EquilibriaResult.Portrait"/>.</summary>
    public bool WithPortrait { get; init; }
}

/// <summary>An equilibrium, with a value for each of <see cref="EquilibriaResult.States"/>.</summary>
internal sealed record Equilibrium(ImmutableArray<double> State, Verdict Verdict)
{
    /// <summary>If it stands for a continuum, the states that change along that.</summary>
    public ImmutableArray<string> Varying { get; init; } = [];

    /// <summary>The states in the parameters, where elimination finds them.</summary>
    public ImmutableArray<(string Name, Formula Value)> Formulas { get; init; } = [];

    public StabilityConditions? Conditions { get; init; }

    /// <summary>For a map of one state, whether this attracts every start above 0, where the test applies.</summary>
    public bool? IsGloballyStable { get; init; }
}

/// <summary>A cycle of a map: its points in order, and the multipliers of one whole turn.</summary>
internal sealed record Cycle(ImmutableArray<ImmutableArray<double>> Points, Verdict Verdict)
{
    public int Period => Points.Length;
}

internal sealed record EquilibriaResult
{
    public required string Model { get; init; }

    public required bool IsDiscrete { get; init; }

    /// <summary>If so, the eigenvalues are the rightmost characteristic roots.</summary>
    public required bool HasDelays { get; init; }

    public required ImmutableArray<string> States { get; init; }

    public required ImmutableArray<Equilibrium> Equilibria { get; init; }

    public required ImmutableArray<Cycle> Cycles { get; init; }

    /// <summary>False when some equilibria form a line or a surface.</summary>
    public required bool AreIsolated { get; init; }

    /// <summary>Whether interval arithmetic ruled out other equilibria and cycles, as far as the remarks say.</summary>
    public required bool IsProved { get; init; }

    /// <summary>Sentences on how complete the search is, and on how the model was taken.</summary>
    public required ImmutableArray<string> Remarks { get; init; }

    /// <summary>What to draw for a model of one or two free states, if that was asked for.</summary>
    public Portrait? Portrait { get; init; }
}
