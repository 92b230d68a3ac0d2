using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine.Deriving;

namespace ModelLang.Engine.Equilibria;

/// <summary>Where a model can rest, and whether it returns there.</summary>
internal static class EquilibriaQuestion
{
    public const int LongestPeriod = 64;

    private const int MostWithFormulas = 16;

    public static EquilibriaResult Answer(
        Workspace workspace, EquilibriaRequest request, CancellationToken cancellation = default)
    {
        CheckCycles(workspace, request.Cycles);
        StayLengths.RequirePositive(workspace, workspace.Settings);
        var setup = new SteadySetup(workspace, request.Box, workspace.Settings, cancellation);
        SteadyModel model = setup.Model;
        var system = new SteadySystem(model);
        var forms = new ClosedForms(workspace, cancellation);
        double[][] hints = LongRun.Hints(model);
        double[][] solved =
            [.. forms.Equilibria.All.Select(one => model.States.Select(place => one.Values[place]).ToArray())];
        Findings found = RootSearch.Run(system, [.. solved.Where(point => system.IsInRegion(point)), .. hints]);
        Attraction? attraction = GlobalStability.Of(model, found);
        Equilibrium[] equilibria = [.. found.Roots.Select(root =>
            Describe(setup, root, found.Roots.Length <= MostWithFormulas ? forms : null) with
            {
                IsGloballyStable = attraction?.Equilibrium == root.Point[0] ? attraction.Holds : null,
            })];
        (SteadySystem System, Findings Found)[] periods = [.. Enumerable.Range(2, request.Cycles - 1)
            .Select(period => new SteadySystem(model, period))
            .Select(turn => (turn, RootSearch.Run(turn, hints, effort: 1 / Math.Sqrt(request.Cycles))))];
        (SteadySystem System, Root Root)[] cycles =
            [.. periods.SelectMany(period => period.Found.Roots.Select(root => (period.System, root)))];

        // Counters that stand still at every equilibrium may stand anywhere.
        bool countersRest = !setup.Names.Counters.IsEmpty && found.Roots.Length > 0
            && found.Roots.All(root => AllRest(model, system.Whole(root.Point)));
        return new EquilibriaResult
        {
            Model = workspace.Declared.Name,
            IsDiscrete = model.IsDiscrete,
            HasDelays = model.HasDelays,
            States = setup.Names.Shown,
            Equilibria = [.. equilibria],
            Cycles = [.. cycles.Select(cycle => Describe(setup, cycle.System, cycle.Root))],
            AreIsolated = found.Roots.All(root => root.IsIsolated) && !countersRest,
            IsProved = found.Coverage.IsProved && periods.All(period => period.Found.Coverage.IsProved),
            Remarks =
            [
                .. setup.Remarks(),
                .. countersRest ? ["It may rest at any value, so the equilibria are not isolated."] : (string[])[],
                .. SearchRemarks.OnEquilibria(setup, found, solved.Count(point => !system.IsInRegion(point)), hints),
                .. SearchRemarks.OnCycles([.. periods.Select(period => period.Found)]),
                .. SearchRemarks.OnAttraction(attraction, setup.Names.Studied[0]),
                .. forms.Zeros.IsEmpty || equilibria.All(one => one.Formulas.IsEmpty)
                    ? (string[])[]
                    : [$"The formulas are for {Sentences.List([.. forms.Zeros.Select(name => name + " = 0")])}."],
            ],
            Portrait = !request.WithPortrait ? null : Portraits.Of(
                setup,
                [.. found.Roots.Select(root => root.Point)],
                [.. equilibria.Select(one => one.Verdict)],
                [.. cycles.Select(cycle => cycle.System.Orbit(cycle.Root.Point))]),
        };
    }

    /// <exception cref="UsageException">Cycles are asked of a model in continuous time, or are too long.</exception>
    public static void CheckCycles(Workspace workspace, int cycles)
    {
        if (cycles is < 1 or > LongestPeriod || (cycles > 1 && !workspace.Declared.IsDiscrete))
        {
            throw new UsageException(workspace.Declared.IsDiscrete
                ? $"the longest period of the cycles must be from 1 to {LongestPeriod}"
                : "only a model in discrete time has cycles of whole periods; for a limit cycle use 'floquet --cycle'");
        }
    }

    private static bool AllRest(SteadyModel model, double[] state) => new SteadySystem(
        model with { States = [.. Enumerable.Range(0, state.Length)], Totals = [] }).IsRoot(state);

    private static Equilibrium Describe(SteadySetup setup, Root root, ClosedForms? forms)
    {
        var system = new SteadySystem(setup.Model);
        double[] state = system.Whole(root.Point);
        return new(setup.Names.Values(system, root.Point), Stability.Of(system, root))
        {
            Varying = [.. root.Varying.Select(i => setup.Names.Studied[i])],
            Formulas = forms?.EquilibriumAt(state) ?? [],
            Conditions = root.IsIsolated && setup.Names.Counters.IsEmpty ? forms?.StabilityAt(state) : null,
        };
    }

    private static Cycle Describe(SteadySetup setup, SteadySystem turn, Root root)
    {
        ImmutableArray<double>[] points = [.. turn.Orbit(root.Point).Select(point => setup.Names.Values(turn, point))];
        int first = points.Index().MinBy(point => point.Item[0]).Index;
        return new([.. points[first..], .. points[..first]], Stability.Of(turn, root));
    }
}
