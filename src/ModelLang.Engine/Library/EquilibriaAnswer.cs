using System.Collections.Immutable;
using System.Numerics;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine.Equilibria;

namespace ModelLang;

/// <summary>The equilibria and cycles that were found. The remarks say how complete the search is.</summary>
public sealed class EquilibriaAnswer : Answer
{
    internal EquilibriaAnswer(EquilibriaResult result)
        : base(result.Remarks)
    {
        Equilibria = [.. result.Equilibria.Select(one => new SteadyOrbit(result.States, [one.State], one.Verdict))];
        Cycles = [.. result.Cycles.Select(cycle => new SteadyOrbit(result.States, cycle.Points, cycle.Verdict))];
        AreIsolated = result.AreIsolated;
    }

    /// <summary>Each has one point.</summary>
    public IReadOnlyList<SteadyOrbit> Equilibria { get; }

    /// <summary>The cycles of a map.</summary>
    public IReadOnlyList<SteadyOrbit> Cycles { get; }

    /// <summary>False when some equilibria form a line or a surface.</summary>
    public bool AreIsolated { get; }
}

/// <summary>An equilibrium, or a cycle of a map.</summary>
public sealed class SteadyOrbit
{
    internal SteadyOrbit(IEnumerable<string> states, IEnumerable<ImmutableArray<double>> points, Verdict verdict)
    {
        Points = [.. points.Select(point => Answer.ByName(states.Zip(point)))];
        IsStable = verdict.IsStable;
        Kind = verdict.Kind;
        Eigenvalues = verdict.Eigenvalues;
    }

    /// <summary>The state at each step of the cycle.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Points { get; }

    /// <summary>Asymptotic stability; null where it is undecided.</summary>
    public bool? IsStable { get; }

    /// <summary>Such as node, spiral, saddle or center.</summary>
    public string Kind { get; }

    /// <summary>With delays, the rightmost roots; for a cycle, one turn's multipliers.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }
}
