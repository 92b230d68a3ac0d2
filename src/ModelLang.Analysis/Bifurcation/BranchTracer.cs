using ModelLang.Analysis.Equilibria;

namespace ModelLang.Analysis.Bifurcation;

/// <summary>Follows branches by pseudo-arclength continuation (Keller 1977), and notes their bifurcations.</summary>
/// <param name="equations">The branches.</param>
/// <param name="far">The size of each state at which a branch is taken to have gone to infinity.</param>
/// <param name="found">Gains each new bifurcation. It holds those of shorter periods already.</param>
internal sealed class BranchTracer(BranchEquations equations, double[] far, List<BifurcationPoint> found)
{
    private const double Longest = 0.04, Watchful = Longest / 64, Shortest = 1e-8;
    private const double SharpestTurn = 0.15;
    private const int MostSteps = 5000;

    /// <summary>The places within the range and the region at which a branch could not be followed further.</summary>
    public List<double[]> LooseEnds { get; } = [];

    public Branch Through(BranchPoint seed)
    {
        List<BranchPoint> onward = Follow(seed, out bool isClosed);
        List<BranchPoint> back =
            isClosed ? [] : Follow(seed with { Tangent = [.. seed.Tangent.Select(x => -x)] }, out _);
        BranchPoint[] points = [.. back.Skip(1).Reverse(), .. onward];
        foreach (Index end in (Index[])[0, ^1])
        {
            double[] state = equations.Cleaned(points[end].Place)[..^1];
            points[end] = points[end] with { Place = [.. state, points[end].Value] };
        }

        return new(equations.Period, [.. points]);
    }

    private List<BranchPoint> Follow(BranchPoint seed, out bool isClosed)
    {
        List<BranchPoint> points = [seed];
        double[][] home = [.. equations.Orbit(seed.Place)];
        BranchPoint last = seed;
        isClosed = false;
        for (double length = Longest / 16; points.Count < MostSteps && length > Shortest / 8;)
        {
            BranchPoint? next = Step(last, length);
            if (next is not null && Merges(last, next))
            {
                points.AddRange(found.Where(point => 2 * point.Period == equations.Period)
                    .SelectMany(point => equations.Orbit(point.Place))
                    .Where(place => equations.Distance(last.Place, place) < 1.5 * length)
                    .Take(1).Select(place => last with { Place = place, IsStable = null }));
                return points;
            }

            BifurcationPoint? crossing = null;
            if (next is null || !Explains(last, next, length, ref crossing))
            {
                length /= 2;
                continue;
            }

            if (crossing is not null && Keep(crossing))
            {
                points.Add(last with { Place = crossing.Place, IsStable = null });
            }

            if (!IsInside(next.Place, 1e-10))
            {
                points.AddRange(Edge(points[^1], next));
                return points;
            }

            isClosed = points.Count > 4 && home.Any(place => equations.Passes(last.Place, next.Place, place));
            points.Add(next);
            if (isClosed || next.Value == equations.Sweep.Low || next.Value == equations.Sweep.High
                || far.Index().Any(limit => Math.Abs(next.Place[limit.Index]) > limit.Item))
            {
                return points;
            }

            (last, length) =
                (next, Math.Min(Math.Min(1.5 * length, Longest), Math.Max(Clearance(last, next), Watchful)));
        }

        // A model is often undefined just beyond its range or its region.
        double[] beyond = BranchEquations.Step(last.Place, 1e-4, last.Tangent);
        if (equations.Sweep.Holds(beyond[^1]) && IsInside(beyond, 0))
        {
            LooseEnds.Add(last.Place);
        }

        return points;
    }

    private BranchPoint? Step(BranchPoint from, double length)
    {
        double[] guess = BranchEquations.Step(from.Place, length, from.Tangent), normal = from.Tangent;
        double end = Math.Clamp(guess[^1], equations.Sweep.Low, equations.Sweep.High);
        bool isLast = end != guess[^1];
        if (isLast)
        {
            guess =
                [.. BranchEquations.Step(from.Place, (end - from.Value) / from.Tangent[^1], from.Tangent)[..^1], end];
            normal = [.. new double[guess.Length - 1], 1];
        }

        // The shortest steps go round a corner, as a kink in the rates makes.
        bool isCorner = length < Shortest;
        return equations.Correct(guess, normal) is double[] place
            && equations.Distance(guess, place) < (isCorner ? 100 : SharpestTurn) * length
            && (isLast || equations.Sweep.Holds(place[^1]))
            && equations.Describe(isLast ? [.. place[..^1], end] : place, from.Tangent) is BranchPoint next
            && (isCorner || equations.Dot(next.Place, next.Tangent, equations.Unit(next.Place, from.Tangent))
                > Math.Cos(SharpestTurn))
            ? next
            : null;
    }

    // Whether a step is short enough for all that changed over it to be accounted for.
    private bool Explains(BranchPoint from, BranchPoint to, double length, ref BifurcationPoint? crossing)
    {
        int Parity(BranchPoint point) => point.Modes.Count(mode => mode.Excess > 0 && mode.Value.Real < 0) % 2;
        if (from.Growing == to.Growing)
        {
            // Two crossings can cancel in the count. The side branch of a pitchfork turns with none.
            return Parity(from) == Parity(to) ? length < 2 * Watchful || from.Tangent[^1] * to.Tangent[^1] >= 0
                : length < 1e-5;
        }

        // A step that ends almost on a junction may owe its change of sign to rounding, so it is not taken.
        int rank = Math.Min(from.Growing, to.Growing);
        if (length > Watchful / 8 && Math.Abs(to.Excess(rank)) < 1e-2 * Math.Abs(from.Excess(rank)))
        {
            return false;
        }

        crossing = new Crossing(equations, from, to).Locate();
        if (crossing is null && length < Shortest)
        {
            var kind = equations.Model.HasSwitches ? BifurcationKind.BorderCollision : BifurcationKind.Degenerate;
            crossing = new(kind, equations.Period, to.Place, 0);
        }

        return crossing is not null;
    }

    // A little beyond where a mode would cross at its present pace, so that no step skips a window of stability.
    private double Clearance(BranchPoint from, BranchPoint to) => from.Growing != to.Growing ? Longest / 4
        : from.Modes.Zip(to.Modes)
            .Where(pair => Math.Abs(pair.Second.Excess) > 1e-9 * pair.Second.Value.Magnitude)
            .Select(pair => pair.Second.Excess / (pair.First.Excess - pair.Second.Excess))
            .Where(steps => steps > 0)
            .Select(steps => 1.2 * steps * equations.Distance(from.Place, to.Place))
            .Append(Longest).Min();

    // Whether a cycle has met the one of half its period. Beyond that the branch only repeats itself, half a turn on.
    private bool Merges(BranchPoint from, BranchPoint to)
    {
        double[] Split(BranchPoint point) =>
            BranchEquations.Step(equations.Orbit(point.Place).ElementAt(equations.Period / 2), -1, point.Place);
        return equations.Period % 2 == 0
            && (equations.Dot(from.Place, Split(from), Split(to)) <= 0 || equations.Length(to.Place, Split(to)) < 1e-6);
    }

    private bool Keep(BifurcationPoint point)
    {
        SteadySystem system = equations.At(point.Place);
        double margin = 1e-7 * equations.Scale(point.Place)[^1], value = point.Place[^1];
        if (!IsInside(point.Place, 1e-10) || !system.HasFullPeriod(point.Place[..^1])
            || !equations.Sweep.Holds(value - margin) || !equations.Sweep.Holds(value + margin))
        {
            return false;
        }

        double[][] orbit = [.. equations.Orbit(point.Place)];
        int known = found.FindIndex(other =>
            other.Period == point.Period && orbit.Any(place => equations.Distance(other.Place, place) < 1e-6));
        if (known < 0)
        {
            found.Add(point);
        }
        else if (found[known].Kind == point.Kind)
        {
            found[known] =
                found[known] with { IsSupercritical = found[known].IsSupercritical ?? point.IsSupercritical };
        }

        return true;
    }

    private bool IsInside(double[] place, double slack) => equations.At(place).IsInRegion(place[..^1], slack);

    // The last point in the region, by bisection.
    private IEnumerable<BranchPoint> Edge(BranchPoint inside, BranchPoint outside)
    {
        (double[] good, double[] bad) = (inside.Place, outside.Place);
        for (int halving = 0; halving < 10 && equations.Between(good, bad, 0.5) is double[] middle; halving++)
        {
            (good, bad) = IsInside(middle, 0) ? (middle, bad) : (good, middle);
        }

        return good == inside.Place
            ? []
            : [inside with { Place = good, IsStable = inside.IsStable ?? outside.IsStable }];
    }
}
