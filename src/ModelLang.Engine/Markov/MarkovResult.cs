using System.Collections.Immutable;

namespace ModelLang.Engine.Markov;

/// <summary>States that all lead to each other.</summary>
/// <param name="States">Their names.</param>
/// <param name="Period">The greatest common divisor of the return times; 0 for a state with no return.</param>
/// <param name="Stationary">For a class that is never left, the long-run share of each state; else empty.</param>
internal sealed record MarkovClass(ImmutableArray<string> States, int Period, ImmutableArray<double> Stationary)
{
    public bool IsClosed => !Stationary.IsEmpty;
}

/// <summary>What becomes of one who starts in a transient state. Times are in steps, or in the model's unit.</summary>
/// <param name="State">The start.</param>
/// <param name="Visits">The mean time in each transient state: a row of the fundamental matrix.</param>
/// <param name="Absorption">The chance of each recurrent state being the first one reached.</param>
internal sealed record Fate(string State, ImmutableArray<double> Visits, ImmutableArray<double> Absorption)
{
    /// <summary>The mean time until a closed class is reached.</summary>
    public double Time => Visits.Sum();
}

internal sealed record MarkovResult
{
    public required string Model { get; init; }

    public required bool IsDiscrete { get; init; }

    public required ImmutableArray<string> States { get; init; }

    public required ImmutableArray<MarkovClass> Classes { get; init; }

    public required bool IsRegular { get; init; }

    /// <summary>The states of the closed classes, in the model's order.</summary>
    public required ImmutableArray<string> Recurrent { get; init; }

    /// <summary>One for each transient state, in the model's order.</summary>
    public required ImmutableArray<Fate> Fates { get; init; }

    /// <summary>By state; null when there are several closed classes, each with its own.</summary>
    public required ImmutableArray<double>? Stationary { get; init; }

    /// <summary>The long-run share of each state from the initial values; null if they are no distribution.</summary>
    public required ImmutableArray<double>? LongRun { get; init; }

    public ImmutableArray<string> Remarks { get; init; } = [];

    public IEnumerable<string> Absorbing =>
        Classes.Where(group => group.IsClosed && group.States.Length == 1).Select(group => group.States[0]);
}
