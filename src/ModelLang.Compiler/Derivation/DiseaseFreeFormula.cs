using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>The disease-free values of the states that F and V use, in closed form.</summary>
internal sealed class DiseaseFreeFormula
{
    private readonly ReproductionProblem problem;
    private readonly StateVector vector;
    private readonly Expr[] used;
    private readonly List<Expr> unknowns = [];
    private readonly Dictionary<Expr, Expr> known;
    private readonly IReadOnlyList<Expr> start;

    /// <exception cref="NoClosedFormException">Too many states matter, or an integral has no closed form.</exception>
    public DiseaseFreeFormula(ReproductionProblem problem, NextGeneration matrices)
    {
        (this.problem, vector) = (problem, problem.Unrolled.States);
        used = [.. StateEquations.StatesIn(matrices.F.Concat(matrices.V).SelectMany(row => row))];
        start = problem.Start ?? DefaultStart(matrices);
        known = problem.Infected.ToDictionary(state => vector.Elements[state], _ => problem.Unrolled.Model.Pool.Zero);
        foreach (int state in problem.Pinned.Except(problem.Infected))
        {
            known[vector.Elements[state]] = StartOf(vector.Elements[state]);
        }

        IReadOnlyList<Expr> changes = StateEquations.Changes(problem.Unrolled);
        unknowns.AddRange(used.Except(known.Keys));
        for (int i = 0; i < unknowns.Count; i++)
        {
            Changes.Add(unknowns.Count > Elimination.MaxUnknowns
                ? throw new NoClosedFormException()
                : Dag.Substitute(SteadyForm.Require(changes[vector.IndexOf(unknowns[i])]), known));
            unknowns.AddRange([.. StateEquations.StatesIn([Changes[i]]).Except(unknowns)]);
        }
    }

    /// <summary>The rates of change of the states that matter, where there is no infection.</summary>
    public List<Expr> Changes { get; } = [];

    /// <summary>
    /// The equilibrium that is the numerical one, with some parameters taken as zero; null if none is.
    /// </summary>
    public Dictionary<Expr, Expr>? Solve(Dictionary<Expr, Expr> zeros, Budget budget)
    {
        Expr[] starts = [.. unknowns.Select(StartOf)];
        Solutions solutions = SteadyStates.Solve(
            [.. Changes.Select(change => Dag.Substitute(change, zeros))], unknowns, starts, problem.Settings, budget);
        double scale = starts.Select(value => Math.Abs(problem.Settings.Evaluate(value))).DefaultIfEmpty().Max();
        double[] wanted = [.. unknowns.Select(state => problem.DiseaseFree[vector.IndexOf(state)])];
        return SteadyStates.Matching(solutions, wanted, scale, problem.Settings) is { } values
            ? used.ToDictionary(state => state, state =>
                known.GetValueOrDefault(state) ?? values[unknowns.IndexOf(state)])
            : null;
    }

    private Expr StartOf(Expr state) =>
        SteadyStates.WithoutInitials(start[vector.IndexOf(state)], problem.Unrolled, problem.Settings);

    private Expr[] DefaultStart(NextGeneration matrices)
    {
        ExprPool pool = problem.Unrolled.Model.Pool;
        Expr[] initial = SteadyStates.InitialValues(problem.Unrolled.Model);
        int[] drawn = [.. StateEquations.StatesIn(matrices.F.SelectMany(row => row)).Select(vector.IndexOf)];
        Expr infected = pool.Total(problem.Infected.Select(i => initial[i]));
        Expr all = pool.Total(drawn.Select(i => initial[i]));
        return [.. initial.Select((value, i) => drawn.Contains(i) ? value + (value * infected / all) : value)];
    }
}
