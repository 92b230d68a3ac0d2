using System.Collections.Immutable;
using ModelLang.Engine.Deriving;

namespace ModelLang.Engine.Response;

/// <param name="Input">The parameter that fluctuates.</param>
/// <param name="Output">A state, a <c>let</c> or an output.</param>
internal sealed record ResponseRequest(string Input, string Output)
{
    /// <summary>The angular frequencies to report. By default, a few around the model's own rates.</summary>
    public ImmutableArray<double> Frequencies { get; init; } = [];

    /// <summary>Whether to compute <see cref="ResponseResult.Curve"/>.</summary>
    public bool WithCurve { get; init; }
}

/// <summary>An input ε·sin(ωt) gives, in the long run, the output gain·ε·sin(ωt + phase).</summary>
internal sealed record ResponsePoint(double Omega, double Gain, double Phase);

internal sealed record ResponseResult
{
    public required string Model { get; init; }

    public required string Input { get; init; }

    public required string Output { get; init; }

    public required ImmutableArray<(string Name, double Value)> Equilibrium { get; init; }

    public required double MaxGain { get; init; }

    /// <summary>The frequency of the largest gain; infinite if that is only approached.</summary>
    public required double Peak { get; init; }

    /// <summary>Where the gain first falls to 1/√2 of the largest, below the peak.</summary>
    public required double? LowerCutoff { get; init; }

    /// <summary>Likewise above the peak.</summary>
    public required double? UpperCutoff { get; init; }

    /// <summary>With each phase in (−π, π].</summary>
    public required ImmutableArray<ResponsePoint> Points { get; init; }

    public required TransferFormula? Formula { get; init; }

    public required bool IsDiscrete { get; init; }

    public required ImmutableArray<string> Remarks { get; init; }

    /// <summary>Enough points for a Bode plot, with a phase that does not jump by whole turns.</summary>
    public ImmutableArray<ResponsePoint> Curve { get; init; } = [];

    /// <summary>The upper cut-off or, for a high-pass filter, the lower one.</summary>
    public double? Cutoff => UpperCutoff ?? LowerCutoff;

    public string Filter => (LowerCutoff, UpperCutoff) switch
    {
        (null, null) => MaxGain == 0 ? "none" : "all-pass",
        (null, _) => "low-pass",
        (_, null) => "high-pass",
        _ => "band-pass",
    };
}
