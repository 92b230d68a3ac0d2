using System.Collections.Immutable;

namespace ModelLang.Engine.Growth;

/// <summary>One step of the period. In each matrix a column is a stage now, and a row is a stage next.</summary>
/// <param name="Matrix">A(t).</param>
/// <param name="Stable">The stable structure, which sums to 1; null where it is not unique.</param>
/// <param name="ReproductiveValue">On one scale for all phases; null where it is not unique.</param>
/// <param name="Sensitivity">∂λ/∂A(t); null where λ has no derivative.</param>
/// <param name="Elasticity">∂ ln λ/∂ ln A(t); null likewise.</param>
internal sealed record GrowthPhase(
    double[,] Matrix,
    ImmutableArray<double>? Stable,
    ImmutableArray<double>? ReproductiveValue,
    double[,]? Sensitivity,
    double[,]? Elasticity);

/// <summary>The derivative of λ by a parameter or a transition, as it is and in proportional terms.</summary>
internal sealed record GrowthEffect(string Name, double Sensitivity, double Elasticity);

/// <summary>The long run of a matrix population. Where a value is null, a remark gives the reason.</summary>
internal sealed record GrowthResult
{
    public required string Model { get; init; }

    public required ImmutableArray<string> States { get; init; }

    /// <summary>The factor per step.</summary>
    public required double Lambda { get; init; }

    public required double PeriodGrowth { get; init; }

    public double? R0 { get; init; }

    /// <summary>ln R0 / ln λ in steps, or its limit where both are 0.</summary>
    public double? GenerationTime { get; init; }

    public double? Entropy { get; init; }

    public double? Potential { get; init; }

    /// <summary>In periods.</summary>
    public long? Imprimitivity { get; init; }

    /// <summary>Per period; infinite where no second eigenvalue can be told from 0.</summary>
    public double? DampingRatio { get; init; }

    public ImmutableArray<GrowthEffect> Parameters { get; init; } = [];

    /// <summary>For t = 0 up to the period less 1.</summary>
    public required ImmutableArray<GrowthPhase> Phases { get; init; }

    public ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>Each transition that occurs, with its effect summed over the seasons in which it does.</summary>
    public IEnumerable<GrowthEffect> Links() =>
        from source in Enumerable.Range(0, States.Length)
        from target in Enumerable.Range(0, States.Length)
        let open = Phases.Where(phase => phase.Elasticity is not null && phase.Matrix[target, source] > 0).ToArray()
        where open.Length > 0
        select new GrowthEffect(
            $"{States[source]} -> {States[target]}",
            open.Sum(phase => phase.Sensitivity![target, source]),
            open.Sum(phase => phase.Elasticity![target, source]));
}
