using System.Collections.Immutable;
using ModelLang.Analysis.Bifurcation;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine.Equilibria;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Bifurcation;

/// <summary>How the equilibria and their stability change with a parameter.</summary>
internal static class BifurcationQuestion
{
    private const int OrbitColumns = 600, Transient = 1500, OrbitPoints = 128;

    public static BifurcationResult Answer(
        Workspace workspace, BifurcationRequest request, CancellationToken cancellation = default)
    {
        EquilibriaQuestion.CheckCycles(workspace, request.Cycles);
        (string name, double low, double high) = request.Vary;
        var sweep = new Sweep(ModelNames.Single(workspace.Names.Settable(name)).Slot, low, high);
        if (!(sweep.Width > 1e-9 * Math.Abs(high)) || double.IsInfinity(sweep.Width))
        {
            throw new UsageException($"the range of '{name}' must have its low end below its high end");
        }

        Settings At(double share) => workspace.Settings.With(sweep.Slot, low + (share * sweep.Width));
        for (double share = 0; share <= 1; share += 1.0 / 256)
        {
            StayLengths.RefuseNegative(workspace, At(share));
        }

        // Values with nothing special about them, so that what holds at both holds all along.
        var setup = new SteadySetup(workspace, request.Box, At(0.6180339), cancellation);
        if (!setup.Structure.Matches(setup.StructureAt(At(0.2718281), cancellation)))
        {
            throw new ArithmeticException($"the weights of a conserved total change with '{name}'; use the total to "
                + "write one state as a let of the others, and vary it then");
        }

        var diagram = new Diagram(setup.Model, sweep, request.Cycles);
        if (diagram.HasContinuum && diagram.Branches.Count == 0)
        {
            throw new ArithmeticException("the equilibria form a line or a surface at each value, so there are no "
                + "branches to follow; 'equilibria' shows them, and a model with births and deaths usually has none");
        }

        ImmutableArray<ImmutableArray<double>> Orbit(double[] place, int period)
        {
            var system = new SteadySystem(setup.Model.With(sweep.Slot, place[^1]), period);
            return [.. system.Orbit(place[..^1]).Select(point => setup.Names.Values(system, point))];
        }

        return new BifurcationResult
        {
            Model = workspace.Declared.Name,
            Varied = request.Vary,
            States = setup.Names.Shown,
            Points = [.. diagram.Points.Select(point =>
                Describe(point, Orbit(point.Place, point.Period).MaxBy(state => state[0])))],
            Branches = [.. diagram.Branches.Select(branch => new BranchCurve(branch.Period, [..
                (branch.Points[0].Value <= branch.Points[^1].Value ? branch.Points : branch.Points.Reverse())
                .Select(point => new BranchSample(point.Value, Orbit(point.Place, branch.Period), point.IsStable))]))],
            Remarks = [.. setup.Remarks(withAmounts: false), .. Remarks(setup, diagram, request)],
            Warnings = [.. Warnings(diagram, name)],
            Orbits = request.WithOrbits && setup.Model.IsDiscrete ? [.. Orbits(setup, sweep)] : [],
        };
    }

    private static Transition Describe(BifurcationPoint point, ImmutableArray<double> state) =>
        new(point.Kind, point.Place[^1], point.Period, state)
        {
            Direction = point.IsSupercritical is not bool isSuper ? null
                : point.Kind == BifurcationKind.Transcritical ? (isSuper ? "forward" : "backward")
                : isSuper ? "supercritical" : "subcritical",
            Frequency = point.Kind switch
            {
                BifurcationKind.Hopf => point.Eigenvalue.Imaginary,
                BifurcationKind.NeimarkSacker => point.Eigenvalue.Phase / point.Period,
                _ => null,
            },
        };

    private static IEnumerable<string> Remarks(SteadySetup setup, Diagram diagram, BifurcationRequest request)
    {
        string through = diagram.IsProved ? "every equilibrium" : "the equilibria found";
        yield return $"The branches pass through {through} at "
            + $"{diagram.Values.Length} values of {request.Vary.Name}, with "
            + $"{SearchRegion.Describe(setup.Model.Region, setup.Names.Studied)}.";
        if (diagram.Points.Any(
            point => point.Kind == BifurcationKind.PeriodDoubling && 2 * point.Period > request.Cycles))
        {
            yield return $"Cycles of periods above {request.Cycles} are not followed; --cycles raises that.";
        }
    }

    private static IEnumerable<string> Warnings(Diagram diagram, string name) =>
    [
        .. diagram.HasContinuum ? ["some equilibria form a line or a surface, and are not followed"] : (string[])[],
        .. diagram.LooseEnds.Select(place => place[^1].Show(6)).Distinct().Select(value =>
            $"a branch cannot be followed beyond {name} = {value}, where the rates may have a kink or no value"),
    ];

    private static IEnumerable<BranchSample> Orbits(SteadySetup setup, Sweep sweep)
    {
        for (int column = 0; column < OrbitColumns; column++)
        {
            setup.Model.Cancellation.ThrowIfCancellationRequested();
            double value = sweep.Low + (sweep.Width * (column + 0.5) / OrbitColumns);
            SteadyModel model = setup.Model.With(sweep.Slot, value);
            var system = new SteadySystem(model, OrbitPoints);
            double[] settled = new SteadySystem(model, Transient).Image(system.Initial);
            yield return new(
                value, [.. system.Orbit(settled).Select(point => setup.Names.Values(system, point))], IsStable: true);
        }
    }
}
