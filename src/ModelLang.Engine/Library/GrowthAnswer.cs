using ModelLang.Engine.Growth;

namespace ModelLang;

/// <summary>The long run of a matrix population. A remark gives the reason for each null.</summary>
public sealed class GrowthAnswer : Answer
{
    internal GrowthAnswer(GrowthResult result)
        : base(result.Remarks)
    {
        Lambda = result.Lambda;
        PeriodGrowth = result.PeriodGrowth;
        R0 = result.R0;
        GenerationTime = result.GenerationTime;
        Entropy = result.Entropy;
        Potential = result.Potential;
        Imprimitivity = result.Imprimitivity;
        DampingRatio = result.DampingRatio;
        ParameterSensitivities = ByName(result.Parameters.Select(effect => (effect.Name, effect.Sensitivity)));
        States = result.States;
        Phases = [.. result.Phases.Select(phase => new SeasonStructure(result.States, phase))];
    }

    /// <summary>The factor of growth per step.</summary>
    public double Lambda { get; }

    /// <summary>The factor of growth per period.</summary>
    public double PeriodGrowth { get; }

    /// <summary>The factor of growth per generation.</summary>
    public double? R0 { get; }

    /// <summary>ln R0 / ln λ, in steps.</summary>
    public double? GenerationTime { get; }

    /// <summary>The entropy H, where ln λ = H + Φ.</summary>
    public double? Entropy { get; }

    /// <summary>The reproductive potential Φ.</summary>
    public double? Potential { get; }

    /// <summary>The index of imprimitivity of the product over a period.</summary>
    public long? Imprimitivity { get; }

    /// <summary>Per period.</summary>
    public double? DampingRatio { get; }

    /// <summary>∂λ/∂p for each parameter.</summary>
    public IReadOnlyDictionary<string, double> ParameterSensitivities { get; }

    /// <summary>The stages, in the order of the matrices.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>One for each step of the period.</summary>
    public IReadOnlyList<SeasonStructure> Phases { get; }
}

/// <summary>A matrix population at one step of its period.</summary>
public sealed class SeasonStructure
{
    internal SeasonStructure(IEnumerable<string> states, GrowthPhase phase)
    {
        Stable = phase.Stable is { } shares ? Answer.ByName(states.Zip(shares)) : null;
        ReproductiveValue = phase.ReproductiveValue is { } values ? Answer.ByName(states.Zip(values)) : null;
        Sensitivity = phase.Sensitivity;
        Elasticity = phase.Elasticity;
    }

    /// <summary>The stable structure, which sums to 1.</summary>
    public IReadOnlyDictionary<string, double>? Stable { get; }

    /// <summary>On one scale for all phases.</summary>
    public IReadOnlyDictionary<string, double>? ReproductiveValue { get; }

    /// <summary>∂λ/∂A, indexed by the stage next and the stage now.</summary>
    public double[,]? Sensitivity { get; }

    /// <summary>∂ ln λ/∂ ln A, likewise.</summary>
    public double[,]? Elasticity { get; }
}
