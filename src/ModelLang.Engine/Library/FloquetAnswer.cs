using System.Numerics;
using ModelLang.Engine.Floquet;

namespace ModelLang;

/// <summary>How small departures from a periodic solution grow.</summary>
public sealed class FloquetAnswer : Answer
{
    internal FloquetAnswer(FloquetResult result)
        : base(result.Remarks, result.Warnings)
    {
        Period = result.Period;
        Exponents = result.Exponents;
        Multipliers = result.Multipliers;
        GrowthRate = result.GrowthRate;
        Ratio = result.Ratio;
    }

    /// <summary>The solution's period.</summary>
    public double Period { get; }

    /// <summary>By falling real part.</summary>
    public IReadOnlyList<Complex> Exponents { get; }

    /// <summary>exp(exponent × period), in the same order.</summary>
    public IReadOnlyList<Complex> Multipliers { get; }

    /// <summary>The largest real part of an exponent.</summary>
    public double GrowthRate { get; }

    /// <summary>The factor of growth in one period.</summary>
    public double Ratio { get; }
}
