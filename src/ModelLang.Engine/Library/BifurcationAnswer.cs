using ModelLang.Engine.Bifurcation;

namespace ModelLang;

/// <summary>How equilibria and cycles change with a parameter.</summary>
public sealed class BifurcationAnswer : Answer
{
    internal BifurcationAnswer(BifurcationResult result)
        : base(result.Remarks, result.Warnings)
    {
        Points = [.. result.Points.Select(point => new StabilityChange(result.States, point))];
        Branches = [.. result.Branches.Select(branch => branch.Samples.Select(sample => (
            sample.Value,
            (IReadOnlyDictionary<string, double>)ByName(result.States.Zip(sample.Orbit[0])),
            sample.IsStable)).ToArray())];
    }

    /// <summary>By rising value.</summary>
    public IReadOnlyList<StabilityChange> Points { get; }

    /// <summary>Each curve in its order. Of a cycle it follows one point.</summary>
    public IReadOnlyList<IReadOnlyList<(double Value, IReadOnlyDictionary<string, double> State, bool? IsStable)>>
        Branches
    { get; }
}

/// <summary>Where an equilibrium or a cycle changes its stability.</summary>
public sealed class StabilityChange
{
    internal StabilityChange(IEnumerable<string> states, Transition point)
    {
        Kind = point.KindName;
        Value = point.Value;
        State = Answer.ByName(states.Zip(point.State));
        Direction = point.Direction;
    }

    /// <summary>Such as fold, transcritical, pitchfork, hopf, period-doubling or neimark-sacker.</summary>
    public string Kind { get; }

    /// <summary>The parameter's value.</summary>
    public double Value { get; }

    /// <summary>The state there.</summary>
    public IReadOnlyDictionary<string, double> State { get; }

    /// <summary>supercritical, subcritical, forward or backward, where that is known.</summary>
    public string? Direction { get; }
}
