using ModelLang.Engine.Markov;

namespace ModelLang;

/// <summary>The long run of a Markov chain.</summary>
public sealed class MarkovAnswer : Answer
{
    internal MarkovAnswer(MarkovResult result)
        : base(result.Remarks)
    {
        IsRegular = result.IsRegular;
        Absorbing = [.. result.Absorbing];
        Stationary = result.Stationary is { } shares ? ByName(result.States.Zip(shares)) : null;
        TimeToAbsorption = ByName(result.Fates.Select(fate => (fate.State, fate.Time)));
        Absorption = ByName<IReadOnlyDictionary<string, double>>(
            [.. result.Fates.Select(fate => (fate.State, ByName(result.Recurrent.Zip(fate.Absorption))))]);
        Visits = ByName<IReadOnlyDictionary<string, double>>([.. result.Fates.Select(fate =>
            (fate.State, ByName(result.Fates.Select(other => other.State).Zip(fate.Visits))))]);
    }

    /// <summary>Whether every start leads to the same distribution over all states.</summary>
    public bool IsRegular { get; }

    /// <summary>The states that are never left.</summary>
    public IReadOnlyList<string> Absorbing { get; }

    /// <summary>Null when there are several closed classes.</summary>
    public IReadOnlyDictionary<string, double>? Stationary { get; }

    /// <summary>From each transient state, the mean time until a closed class.</summary>
    public IReadOnlyDictionary<string, double> TimeToAbsorption { get; }

    /// <summary>From each transient state, the chance that each recurrent one is reached first.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Absorption { get; }

    /// <summary>The fundamental matrix: from each transient state, the mean time in each.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Visits { get; }
}
