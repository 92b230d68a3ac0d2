using ModelLang.Engine.Response;

namespace ModelLang;

/// <summary>The frequency response at a stable equilibrium.</summary>
public sealed class ResponseAnswer : Answer
{
    internal ResponseAnswer(ResponseResult result)
        : base(result.Remarks)
    {
        MaxGain = result.MaxGain;
        Cutoff = result.Cutoff;
        Points = [.. result.Points.Select(point => (point.Omega, point.Gain, point.Phase))];
        Formula = result.Formula?.Value.Text;
    }

    /// <summary>The largest gain at any frequency.</summary>
    public double MaxGain { get; }

    /// <summary>Where the gain falls to 1/√2 of that, if it does.</summary>
    public double? Cutoff { get; }

    /// <summary>With each phase in (−π, π].</summary>
    public IReadOnlyList<(double Omega, double Gain, double Phase)> Points { get; }

    /// <summary>The transfer function of a small system.</summary>
    public string? Formula { get; }
}
