using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Equilibria;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Bifurcation;

/// <summary>
/// Finds and names the place between two points of a branch where the number of growing modes changes. The k-th
/// largest growth rate is continuous, so one search serves ODEs, maps and delays, and multiple eigenvalues too.
/// </summary>
internal sealed class Crossing(BranchEquations equations, BranchPoint from, BranchPoint to)
{
    private const double Departs = 5e-3;

    private readonly int rank = Math.Min(from.Growing, to.Growing);

    /// <summary>Null when the step holds several crossings or jumped between branches, and must be shorter.</summary>
    public BifurcationPoint? Locate()
    {
        int crossing = Math.Abs(from.Growing - to.Growing);
        double span = Math.Abs(from.Excess(rank) - to.Excess(rank));
        BranchPoint best = Narrow();
        double left = Enumerable.Range(rank, crossing).Max(k => Math.Abs(best.Excess(k)));
        if (!(left < 1e-3 * span))
        {
            return null;
        }

        // On the unstable side a real pair is plainly real, even where it is about to meet and turn complex.
        Complex unstable = (from.Growing > to.Growing ? from : to).Modes[rank].Value, value = best.Modes[rank].Value;
        bool isPair = crossing > 1 && unstable.Imaginary != 0 && Math.Abs(value.Imaginary) > 1e-6 * unstable.Magnitude;
        if (!isPair && !(equations.Model.IsDiscrete && value.Real < 0))
        {
            return crossing == 1 && from.Tangent[^1] * to.Tangent[^1] < 0
                ? Point(BifurcationKind.Fold, equations.Cleaned(best.Place), value.Real)
                : Branching(best.Place, value.Real, isSimple: crossing == 1, isSure: left < 1e-6 * span);
        }

        value = new(value.Real, isPair ? Math.Abs(value.Imaginary) : 0);
        SteadySystem system = equations.At(best.Place);
        int sign = equations.Model.HasDelays || crossing != (isPair ? 2 : 1)
            ? 0
            : new NormalForm(system, Stability.Doubt(system, best.State), value).CubicSign();
        BifurcationKind kind = !isPair ? BifurcationKind.PeriodDoubling
            : equations.Model.IsDiscrete ? BifurcationKind.NeimarkSacker : BifurcationKind.Hopf;
        return Point(kind, equations.Cleaned(best.Place), value) with
        {
            IsSupercritical = sign == 0 ? null : sign < 0,
            Departure = isPair ? null
                : [.. system.Lift(NormalForm.Eigenvector(system.Reduce(system.Dynamics(best.State)), -1).Real()), 0],
        };
    }

    /// <summary>The first point of a branch that leaves a place in a direction; null if none is found.</summary>
    public static BranchPoint? Leave(
        BranchEquations equations, double[] place, double[] direction, double length = Departs)
    {
        double[] unit = equations.Unit(place, direction);
        for (; length > 1e-5; length /= 4)
        {
            double[] guess = equations.Cleaned(BranchEquations.Step(place, length, unit));
            if (equations.Correct(guess, unit) is double[] found && equations.Distance(guess, found) < 0.1 * length)
            {
                return equations.At(found).IsInRegion(found[..^1]) ? equations.Describe(found, unit) : null;
            }
        }

        return null;
    }

    // Each trial starts between the nearest points so far, which keeps it on this branch close to a junction.
    private BranchPoint Narrow()
    {
        (double Share, BranchPoint Point) low = (0, from), high = (1, to);
        double[] chord = BranchEquations.Step(to.Place, -1, from.Place);
        double Trial(double share)
        {
            double[] gap = BranchEquations.Step(high.Point.Place, -1, low.Point.Place);
            double[] guess = BranchEquations.Step(low.Point.Place, (share - low.Share) / (high.Share - low.Share), gap);
            if (equations.Describe(equations.Correct(guess, chord), chord) is not BranchPoint point)
            {
                // The equations are singular only at the junction itself.
                low = high = (share, equations.Describe(guess, chord) ?? low.Point);
                return 0;
            }

            (point.Excess(rank) > 0 == from.Excess(rank) > 0 ? ref low : ref high) = (share, point);
            return point.Excess(rank);
        }

        Roots.Between(
            Trial, (0, from.Excess(rank)), (1, to.Excess(rank)), 1e-13 / equations.Length(from.Place, chord));
        return Math.Abs(low.Point.Excess(rank)) < Math.Abs(high.Point.Excess(rank)) ? low.Point : high.Point;
    }

    private BifurcationPoint? Branching(double[] place, double eigenvalue, bool isSimple, bool isSure)
    {
        double gap = 0;
        if (!isSimple || Junction.Near(equations, place, out gap) is not Junction junction)
        {
            return isSure ? Point(BifurcationKind.Degenerate, equations.Cleaned(place), eigenvalue) : null;
        }

        if (gap > 1e-13)
        {
            return null;
        }

        place = junction.Place;
        double[] other = ((double[][])[junction.First, junction.Second])
            .MinBy(tangent => Math.Abs(equations.Dot(place, tangent, from.Tangent)))!;
        double size = equations.Scale(place)[^1];
        double[][] ways = [other, [.. other.Select(along => -along)]];
        BranchPoint[] Born(double length) =>
            [.. ways.Select(way => Leave(equations, place, way, length)).OfType<BranchPoint>()];
        bool IsLevel(BranchPoint[] points) =>
            points.Length > 0 && points.All(point => Math.Abs(point.Value - place[^1]) < 1e-11 * size);

        // A high power, as in a Hill function, makes a branch start as level as a continuum is.
        BranchPoint[] born = Born(Departs);
        born = IsLevel(born) ? Born(1) : born;
        if (IsLevel(born))
        {
            return Point(BifurcationKind.Degenerate, place, eigenvalue);
        }

        // A pitchfork needs both its sides. Of a transcritical point's two new halves one is stable, so that has a
        // direction only on a face of the region.
        bool isPitchfork = Math.Min(Math.Abs(junction.First[^1]), Math.Abs(junction.Second[^1])) < 1e-7 * size
            && ways.All(way => equations.Residual(BranchEquations.Step(place, Departs, way)).All(double.IsFinite));
        bool opensSideways = Math.Abs(other[^1]) < 1e-7 * size;
        bool startsOnFace = born.Length == 1
            && new[] { from, to }.All(end => equations.At(end.Place).IsInRegion(end.State));
        return Point(isPitchfork ? BifurcationKind.Pitchfork : BifurcationKind.Transcritical, place, eigenvalue) with
        {
            IsSupercritical = born.Length > 0 && (opensSideways || startsOnFace) ? born[0].Growing == rank : null,
            Departure = other,
        };
    }

    private BifurcationPoint Point(BifurcationKind kind, double[] place, Complex eigenvalue) =>
        new(kind, equations.Period, place, eigenvalue);
}
