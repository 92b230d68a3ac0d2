using System.Collections.Immutable;
using System.Numerics;
using ModelLang.Engine.Reproduction;

namespace ModelLang.Engine.Floquet;

internal enum FloquetMethod
{
    /// <summary>The eigenvalues of the evolution over one period.</summary>
    Monodromy,

    /// <summary>The eigenvalues of the Fourier-block matrix of Boender et al. (2012).</summary>
    Fourier,
}

/// <param name="Method">The route to the result. The other one checks it where it can.</param>
/// <param name="OfCycle">
/// Whether to ask about the orbit that the run approaches, and not the disease-free solution.
/// </param>
internal sealed record FloquetRequest(FloquetMethod Method = FloquetMethod.Monodromy, bool OfCycle = false);

/// <summary>How small departures from a periodic solution grow.</summary>
internal sealed record FloquetResult
{
    public required double Period { get; init; }

    public required FloquetMethod Method { get; init; }

    /// <summary>The states that depart.</summary>
    public required ImmutableArray<string> States { get; init; }

    /// <summary>By falling real part, with imaginary parts in (−π/T, π/T].</summary>
    public required ImmutableArray<Complex> Exponents { get; init; }

    public ImmutableArray<Complex> Multipliers =>
        [.. Exponents.Select(exponent => Analysis.Floquet.Exponents.Multiplier(exponent, Period))];

    public double GrowthRate => Exponents[0].Real;

    /// <summary>The factor of growth in one period. It may be beyond the range of a double.</summary>
    public double Ratio => Math.Exp(GrowthRate * Period);

    /// <summary>The growth rate by the other route; NaN where that does not apply or converge.</summary>
    public double OtherGrowthRate { get; init; } = double.NaN;

    /// <summary>The growth rate of the mean matrix, and then with each commutator correction.</summary>
    public ImmutableArray<double> Approximations { get; init; } = [];

    /// <summary>One turn, when the question was about a cycle.</summary>
    public OrbitTrace? Cycle { get; init; }

    /// <summary>The first says what the result means.</summary>
    public required ImmutableArray<string> Remarks { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
