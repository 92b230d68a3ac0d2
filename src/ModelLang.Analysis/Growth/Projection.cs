using System.Numerics;
using ModelLang.Analysis.Nonnegative;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Growth;

/// <summary>
/// The population p(t + 1) = A(t) p(t) with nonnegative matrices that repeat (Bacaër 2009). All comes from their
/// product over one period, so the paper's block matrix (5) is never formed.
/// </summary>
internal sealed class Projection
{
    /// <summary>The most stages in a class for which all eigenvalues are computed.</summary>
    public const int LargestSpectrum = 400;

    // Nearer to the dominant eigenvalue than this, another one leaves the eigenvectors with under six digits.
    private const double Separation = 1e-9;

    // A smaller eigenvalue, as a share of the dominant one, is lost in rounding.
    private const double Resolution = 1e-9;

    private readonly Magnitude[,] product;
    private readonly CancellationToken cancellation;
    private readonly Lazy<Magnitude[][]?> stable, values;
    private readonly Lazy<Complex[]?> spectrum;

    public Projection(IReadOnlyList<double[,]> seasons, CancellationToken cancellation = default)
    {
        (Seasons, this.cancellation) = (seasons, cancellation);
        product = MagnitudeMatrix.Product(seasons, cancellation);
        Structure = new PerronSystem(StageCount, (i, j) => product[i, j], cancellation);
        (stable, values, spectrum) = (new(CarryForward), new(CarryBack), new(OtherEigenvalues));
    }

    public IReadOnlyList<double[,]> Seasons { get; }

    public int StageCount => product.GetLength(0);

    /// <summary>The classes of the product over a period from phase 0.</summary>
    public PerronSystem Structure { get; }

    public Magnitude PeriodGrowth => Structure.Radius;

    /// <summary>λ, the factor per step.</summary>
    public Magnitude Growth => PeriodGrowth.Root(Seasons.Count);

    public double LogGrowth => PeriodGrowth.Log / Seasons.Count;

    /// <summary>How many periods the structure takes to come round again; 0 when λ is 0.</summary>
    public long Imprimitivity => MathNet.Numerics.Euclid.LeastCommonMultiple(
        [.. Structure.Dominant.Select(root => (long)Structure.PeriodOf(root)).DefaultIfEmpty(0)]);

    /// <summary>r(t) of equation (11) for each phase; null where it is not unique.</summary>
    public Magnitude[][]? Stable => stable.Value;

    /// <summary>ℓ(t) of equation (11) for each phase; null where it is not unique.</summary>
    public Magnitude[][]? ReproductiveValues => values.Value;

    /// <summary>Null unless λ is positive and a simple eigenvalue.</summary>
    public StableFlow? Flow => field ??= Structure.Dominant.Count == 1 ? new StableFlow(this) : null;

    /// <summary>Whether parts of the dominant class are so weakly linked that rounding decides their shares.</summary>
    public bool IsNearlyReducible => spectrum.Value?.Any(other => (other - 1).Magnitude < Separation) == true;

    /// <summary>
    /// The dominant eigenvalue of the product over the modulus of the next. It is infinite when that is too small to
    /// resolve, and null when λ is 0 or the class is too large.
    /// </summary>
    public double? DampingRatio()
    {
        if (Structure.Dominant.Count > 1 || Imprimitivity > 1)
        {
            return 1;
        }

        double? next = spectrum.Value?.Select(other => other.Magnitude)
            .Concat(Structure.Classes.Except(Structure.Dominant).Select(root => (root.Radius / PeriodGrowth).Value))
            .DefaultIfEmpty(0).Max();
        return next < Resolution ? double.PositiveInfinity : 1 / next;
    }

    private Magnitude[][]? CarryForward()
    {
        if (Structure.Vector() is not Magnitude[] first)
        {
            return null;
        }

        var phases = new Magnitude[Seasons.Count][];
        phases[0] = first;
        for (int t = 1; t < phases.Length; t++)
        {
            phases[t] = PerStep(Seasons[t - 1].Times(phases[t - 1]));
        }

        return phases;
    }

    private Magnitude[][]? CarryBack()
    {
        if (new PerronSystem(StageCount, (i, j) => product[j, i], cancellation).Vector() is not Magnitude[] first)
        {
            return null;
        }

        var phases = new Magnitude[Seasons.Count][];
        phases[0] = first;
        for (int t = phases.Length - 1; t > 0; t--)
        {
            phases[t] = PerStep(Seasons[t].Times(phases[(t + 1) % phases.Length], transposed: true));
        }

        return phases;
    }

    private Magnitude[] PerStep(Magnitude[] vector)
    {
        Magnitude growth = Growth;
        return [.. vector.Select(value => value / growth)];
    }

    // Those of the dominant class, as shares of its radius. Balancing makes it stochastic, and so well scaled.
    private Complex[]? OtherEigenvalues() => Structure.Dominant is [{ Members.Length: <= LargestSpectrum } root]
        ? [.. Eigenvalues.Of(root.Balanced(root.Radius)).OrderBy(value => (value - 1).Magnitude).Skip(1)]
        : null;
}
