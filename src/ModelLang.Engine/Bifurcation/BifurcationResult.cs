using System.Collections.Immutable;
using ModelLang.Analysis.Bifurcation;
using ModelLang.Engine.Equilibria;

namespace ModelLang.Engine.Bifurcation;

/// <param name="Vary">A parameter or an initial value, and its range.</param>
internal sealed record BifurcationRequest(NamedRange Vary)
{
    /// <summary>The ranges of states. By default a state is at least 0.</summary>
    public ImmutableArray<NamedRange> Box { get; init; } = [];

    /// <summary>For a map, the longest period of the cycles to follow.</summary>
    public int Cycles { get; init; } = 1;

    /// <summary>Whether to compute <see cref="BifurcationResult.Orbits"/>.</summary>
    public bool WithOrbits { get; init; }
}

/// <summary>Where an equilibrium (period 1) or a cycle changes its stability.</summary>
internal sealed record Transition(BifurcationKind Kind, double Value, int Period, ImmutableArray<double> State)
{
    /// <summary>
    /// supercritical or subcritical, or forward or backward at a transcritical point; null if unknown.
    /// </summary>
    public string? Direction { get; init; }

    /// <summary>The angular frequency of the oscillation that is born at a Hopf or Neimark-Sacker point.</summary>
    public double? Frequency { get; init; }

    public string KindName => Kind switch
    {
        BifurcationKind.PeriodDoubling => "period-doubling",
        BifurcationKind.NeimarkSacker => "neimark-sacker",
        BifurcationKind.BorderCollision => "border-collision",
        _ => Kind.ToString().ToLowerInvariant(),
    };
}

/// <summary>
/// An equilibrium, or the points of a cycle, at one value. Stability is null where a mode is neutral.
/// </summary>
internal sealed record BranchSample(double Value, ImmutableArray<ImmutableArray<double>> Orbit, bool? IsStable);

/// <summary>A curve of equilibria or cycles, in the order in which it runs.</summary>
internal sealed record BranchCurve(int Period, ImmutableArray<BranchSample> Samples)
{
    /// <summary>The curve cut where its stability changes. Neighbouring stretches share a sample.</summary>
    public IEnumerable<(bool? IsStable, ImmutableArray<BranchSample> Samples)> Stretches()
    {
        bool? Of(int step) => Samples[step].IsStable ?? Samples[step + 1].IsStable;
        for (int start = 0, end = 1; end < Samples.Length; end++)
        {
            if (end == Samples.Length - 1 || Of(end) != Of(start))
            {
                yield return (Of(start), Samples[start..(end + 1)]);
                start = end;
            }
        }
    }
}

internal sealed record BifurcationResult
{
    public required string Model { get; init; }

    public required NamedRange Varied { get; init; }

    public required ImmutableArray<string> States { get; init; }

    /// <summary>By rising value.</summary>
    public required ImmutableArray<Transition> Points { get; init; }

    public required ImmutableArray<BranchCurve> Branches { get; init; }

    public required ImmutableArray<string> Remarks { get; init; }

    /// <summary>What could not be followed.</summary>
    public required ImmutableArray<string> Warnings { get; init; }

    /// <summary>For a map, the states that the initial state visits in the long run, at many values.</summary>
    public ImmutableArray<BranchSample> Orbits { get; init; } = [];
}
