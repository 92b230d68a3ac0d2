using System.Collections.Immutable;
using System.Numerics;

namespace ModelLang.Analysis.Bifurcation;

internal enum BifurcationKind
{
    Fold,
    Transcritical,
    Pitchfork,
    Hopf,
    PeriodDoubling,
    NeimarkSacker,

    /// <summary>A real eigenvalue crosses where more than two branches meet, or where one is a continuum.</summary>
    Degenerate,

    /// <summary>Stability changes at a kink of the rates, where the eigenvalues jump.</summary>
    BorderCollision,
}

/// <summary>The setting that varies, and its range.</summary>
internal sealed record Sweep(int Slot, double Low, double High)
{
    public double Width => High - Low;

    public bool Holds(double value) => value >= Low && value <= High;
}

/// <summary>A point of a branch.</summary>
/// <param name="Place">The states, and then the parameter.</param>
/// <param name="Tangent">The direction of travel, of length 1 in the scales at this place.</param>
/// <param name="Modes">
/// Each eigenvalue with its growth less what rounding could explain, fastest growing first. A mode that is neutral
/// all along a branch therefore never seems to cross.
/// </param>
/// <param name="IsStable">Null where the leading mode is neutral.</param>
internal sealed record BranchPoint(
    double[] Place, double[] Tangent, (Complex Value, double Excess)[] Modes, bool? IsStable)
{
    public double[] State => Place[..^1];

    public double Value => Place[^1];

    public int Growing => Modes.Count(mode => mode.Excess > 0);

    /// <summary>The excess growth of the mode at a place in the order, or of the last one that is known.</summary>
    public double Excess(int rank) => Modes[Math.Min(rank, Modes.Length - 1)].Excess;
}

/// <summary>A change of stability, of an equilibrium or of a cycle of a period above 1.</summary>
internal sealed record BifurcationPoint(BifurcationKind Kind, int Period, double[] Place, Complex Eigenvalue)
{
    /// <summary>Whether what is born here inherits the stability that is lost; null where that is not known.</summary>
    public bool? IsSupercritical { get; init; }

    /// <summary>The direction in which another branch leaves, if one does.</summary>
    public double[]? Departure { get; init; }
}

/// <summary>A curve of equilibria, or of one point of a cycle.</summary>
internal sealed record Branch(int Period, ImmutableArray<BranchPoint> Points);
