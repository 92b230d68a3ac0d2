using ModelLang.Analysis.Reproduction;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Derivation.Infection;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Reproduction;

/// <summary>Poses the search for a formula, with the same disease-free state as the number had.</summary>
internal static class ClosedR0
{
    public static ReproductionFormula? Find(Invasion invasion, Threshold threshold, CancellationToken cancellation)
    {
        Workspace workspace = invasion.Workspace;
        InfectionSplit split = workspace.Staged.Stays.IsEmpty
            ? invasion.Split
            : new InfectionSplit(StayExpansion.ToRates(workspace.Staged, withGrowthRate: false));
        Unroller unrolled = split == invasion.Split ? invasion.Plan.Unroller : new Unroller(split.Model);
        var problem = new ReproductionProblem(
            unrolled, split.Kernels, split.Infected.Indices, workspace.EvaluateSettings(), threshold.Solution.State,
            threshold.R0)
        {
            Start = Start(invasion, threshold.Solution),
            Pinned = invasion.Plan.Pinned.ToHashSet(),
        };
        return ReproductionFormula.Find(problem, cancellation);
    }

    private static Expr[] Start(Invasion invasion, DiseaseFreeSolution solution)
    {
        DiseaseFreePlan plan = invasion.Plan;
        LoweredModel model = plan.Unroller.Model;
        Expr[] initial = [.. model.States.SelectMany(state =>
            Enumerable.Range(0, state.Symbol.Length).Select(position => model.Pool.Element(state.Initial, position)))];
        Expr[] start = [.. initial];
        foreach ((int infected, int[] origins) in plan.Origins)
        {
            bool isEven = origins.Length == 1 || !(origins.Sum(origin => solution.Kernel.InitialState[origin]) > 0);
            Expr total = model.Pool.Total(origins.Select(origin => initial[origin]));
            Array.ForEach(origins, origin =>
                start[origin] += isEven
                    ? initial[infected] / origins.Length
                    : initial[infected] * initial[origin] / total);
        }

        foreach (Assignment set in model.DiseaseFree)
        {
            start[plan.States.IndexOf(set.Target)] = Dag.Rewrite(
                set.Value, Traits.State, node =>
                    DiseaseFreePlan.IsState(node) ? initial[plan.States.IndexOf(node)] : node);
        }

        Array.ForEach(invasion.Model.Infected, infected => start[infected] = model.Pool.Zero);
        return start;
    }
}
