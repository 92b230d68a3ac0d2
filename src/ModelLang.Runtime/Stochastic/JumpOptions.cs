namespace ModelLang.Runtime.Stochastic;

/// <summary>How to draw stochastic runs.</summary>
internal sealed record JumpOptions
{
    public const long DefaultSeed = 1, DefaultMaxJumps = 200_000_000;

    /// <summary>Beyond this, leaps would often take more than a compartment holds.</summary>
    public const double LongestLeap = 0.2;

    public long Seed { get; init; } = DefaultSeed;

    public long Runs { get; init; } = 1;

    /// <summary>For tau-leaping, the share of a count that may turn over in one leap; null for exact runs.</summary>
    public double? Leap { get; init; }

    /// <summary>The work after which a run is given up.</summary>
    public long MaxJumps { get; init; } = DefaultMaxJumps;

    public string MethodFor(JumpModel model) =>
        model.Layout.IsDiscrete ? "multinomial" : Leap is null ? "direct" : "tau-leaping";
}
