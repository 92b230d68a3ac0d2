using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;

namespace ModelLang.Analysis.Bifurcation;

/// <summary>The branches of equilibria and cycles over a parameter's range, and their bifurcations.</summary>
internal sealed class Diagram
{
    private const int Slices = 9, MostBranches = 400;

    private readonly List<Branch> branches = [];
    private readonly List<BifurcationPoint> points = [];
    private readonly List<double[]> looseEnds = [];
    private readonly double[] floors;
    private readonly double[] far;

    /// <summary>Starts a branch at each solution found at some values of the parameter, and at each junction.</summary>
    public Diagram(SteadyModel model, Sweep sweep, int longestPeriod)
    {
        Values = ValuesIn(sweep);
        Findings[] Search(int period) => [.. Values.Select(value =>
        {
            SteadyModel here = model.With(sweep.Slot, value);
            return RootSearch.Run(new SteadySystem(here, period), [], effort: 0.1 / period, () => LongRun.Hints(here));
        })];
        Findings[] equilibria = Search(1);
        IsProved = equilibria.All(findings => findings.Coverage.IsProved);
        HasContinuum = equilibria.Any(findings => findings.Roots.Any(root => !root.IsIsolated));
        floors = [.. model.Typical.Select((typical, i) => 0.3 * Middling(equilibria, i, typical))];
        far = [.. model.Typical.Select((typical, i) => 1e4 * equilibria
            .SelectMany(findings => findings.Roots).Select(root => Math.Abs(root.Point[i])).Append(typical).Max())];
        for (int period = 1; period <= longestPeriod; period++)
        {
            Trace(new BranchEquations(model, sweep, period, floors), period == 1 ? equilibria : Search(period));
        }
    }

    /// <summary>The values of the parameter at which solutions were searched for.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>Whether the search for equilibria was proved complete at each of them.</summary>
    public bool IsProved { get; }

    /// <summary>Whether some equilibria were not isolated, and so were not followed.</summary>
    public bool HasContinuum { get; }

    public IReadOnlyList<Branch> Branches => branches;

    public IEnumerable<BifurcationPoint> Points => points.OrderBy(point => point.Place[^1]);

    /// <summary>Where a branch could not be followed further.</summary>
    public IReadOnlyList<double[]> LooseEnds => looseEnds;

    // Off round numbers, where models are special, and on a logarithmic scale too if the range is wide.
    private static ImmutableArray<double> ValuesIn(Sweep sweep)
    {
        double[] shares = [.. Enumerable.Range(0, Slices).Select(k => 0.00137 + (0.99692 * k / (Slices - 1)))];
        return
        [
            .. shares.Select(share => sweep.Low + (share * sweep.Width)).Reverse(),
            .. shares[..^1].Where(_ => sweep.Low > 0 && sweep.High > 30 * sweep.Low)
                .Select(share => sweep.Low * Math.Pow(sweep.High / sweep.Low, share)),
        ];
    }

    // The median over the searches of a state's smallest size other than 0.
    private static double Middling(Findings[] searches, int state, double fallback)
    {
        double[] sizes = [.. searches
            .Select(findings => findings.Roots.Select(root => Math.Abs(root.Point[state])).Where(size => size > 0)
                .DefaultIfEmpty().Min())
            .Where(size => size > 0).Order()];
        return sizes.Length > 0 ? sizes[sizes.Length / 2] : fallback;
    }

    private void Trace(BranchEquations equations, Findings[] searches)
    {
        var tracer = new BranchTracer(equations, far, points);
        double[] rising = [.. new double[floors.Length], 1];
        int switched = 0;
        void Switch()
        {
            for (; switched < points.Count; switched++)
            {
                BifurcationPoint point = points[switched];
                int period = point.Kind == BifurcationKind.PeriodDoubling ? 2 * point.Period : point.Period;
                foreach (int sign in point.Departure is not null && period == equations.Period ? (int[])[1, -1] : [])
                {
                    Start(Crossing.Leave(equations, point.Place, [.. point.Departure!.Select(along => sign * along)]));
                }
            }
        }

        void Start(BranchPoint? seed)
        {
            if (seed is not null && equations.Sweep.Holds(seed.Value) && !IsOnBranch(equations, seed.Place))
            {
                branches.Add(branches.Count < MostBranches ? tracer.Through(seed) : throw new ArithmeticException(
                    $"there are more than {MostBranches} branches; narrow the range, the box or the number of cycles"));
            }
        }

        Switch();
        foreach ((double value, Findings findings) in Values.Zip(searches))
        {
            foreach (double[] place in findings.Roots.Where(root => root.IsIsolated)
                .Select(root => (double[])[.. root.Point, value]))
            {
                Start(equations.Describe(place, rising));
                Switch();
            }
        }

        looseEnds.AddRange(tracer.LooseEnds);
    }

    private bool IsOnBranch(BranchEquations equations, double[] place)
    {
        double reach = 0.1 * equations.Scale(place)[^1];
        double[][] orbit = [.. equations.Orbit(place)];
        return branches.Where(branch => branch.Period == equations.Period)
            .SelectMany(branch => branch.Points.Zip(branch.Points.Skip(1)))
            .Where(step => Math.Abs(step.First.Value - place[^1]) < reach)
            .Any(step => orbit.Any(point => equations.Passes(step.First.Place, step.Second.Place, point)));
    }
}
