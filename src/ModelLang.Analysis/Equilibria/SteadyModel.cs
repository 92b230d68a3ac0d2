using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// A model with constant coefficients, ready for questions about its equilibria. A point is a vector with one entry
/// for each of <see cref="States"/>, and the totals and the region count positions in that list.
/// </summary>
internal sealed record SteadyModel
{
    /// <summary>Code whose rates vanish at the equilibria, and nowhere else.</summary>
    public required CompiledModel Code { get; init; }

    public required Settings Settings { get; init; }

    /// <summary>The places in the state vector that are studied. The others only accumulate.</summary>
    public required ImmutableArray<int> States { get; init; }

    public required ImmutableArray<Total> Totals { get; init; }

    /// <summary>The range of each state. An end may be infinite.</summary>
    public required ImmutableArray<Interval> Region { get; init; }

    /// <summary>A positive size for each state, as a first guess at its scale.</summary>
    public required ImmutableArray<double> Typical { get; init; }

    /// <summary>The <see cref="SteadyPast{V}.Panels"/> that its integrals need.</summary>
    public int Panels { get; init; } = 16;

    /// <summary>Whether the rates have a branch, such as <c>min</c> or <c>if</c>, that depends on the states.</summary>
    public bool HasSwitches { get; init; }

    /// <summary>For a model with fixed stays, what decides stability.</summary>
    public StayDelays? Stays { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The code that simulates the model.</summary>
    public CompiledModel Runner => Stays?.Code ?? Code;

    public bool IsDiscrete => Code.Layout.IsDiscrete;

    public bool HasDelays => Stays is not null || Runner.Layout.LagCount > 0;

    public SteadyModel With(int slot, double value) => this with { Settings = Settings.With(slot, value) };
}

/// <summary>A conserved sum of states. Its pivot has weight 1 in it, and weight 0 in every other total.</summary>
internal sealed record Total(int Pivot, ImmutableArray<double> Weights);

/// <summary>
/// Fixed stays as delay equations. Each stay adds one root that is not the model's: an error in the compartment's
/// count dies away at the rate of its other exits, which the frame holds in one of these slots once observed.
/// </summary>
internal sealed record StayDelays(CompiledModel Code, ImmutableArray<int> HazardSlots);
