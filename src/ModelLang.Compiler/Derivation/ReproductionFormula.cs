using System.Collections.Immutable;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>A model's split, and the numerical answers that a formula must agree with.</summary>
/// <param name="Unrolled">The model, with its stays as rates.</param>
/// <param name="Terms">The split of its infected states' rates.</param>
/// <param name="Infected">Positions in the state vector.</param>
/// <param name="Settings">The present values.</param>
/// <param name="DiseaseFree">The whole state vector.</param>
/// <param name="R0">The reproduction number there.</param>
internal sealed record ReproductionProblem(
    Unroller Unrolled,
    InfectionTerms Terms,
    IReadOnlyList<int> Infected,
    Evaluator Settings,
    IReadOnlyList<double> DiseaseFree,
    double R0)
{
    /// <summary>
    /// Each state before it settles, in initial values and parameters. By default the infected return to the
    /// uninfected states that F uses, in proportion.
    /// </summary>
    public IReadOnlyList<Expr>? Start { get; init; }

    /// <summary>The states that stay at <see cref="Start"/>.</summary>
    public IReadOnlySet<int> Pinned { get; init; } = new HashSet<int>();
}

/// <summary>R0 in closed form.</summary>
/// <param name="Value">In the parameters; null when the disease-free state has no closed form.</param>
/// <param name="InStates">With the names of uninfected states for their disease-free values.</param>
/// <param name="DiseaseFree">The values of the states that F and V use.</param>
internal sealed record ReproductionFormula(
    Expr? Value, Expr InStates, ImmutableArray<(int State, Expr Value)> DiseaseFree)
{
    private const int MostInfected = 60, LongestFormula = 500;
    private const double Tolerance = 1e-6;

    /// <summary>The parameters that must stay zero for <see cref="Value"/> to hold; mostly none.</summary>
    public ImmutableArray<Expr> Zeros { get; init; } = [];

    /// <summary>The formula, or null when none is found that gives the problem's number.</summary>
    public static ReproductionFormula? Find(ReproductionProblem problem, CancellationToken cancellation = default)
    {
        if (problem.Infected.Count > MostInfected
            || NextGeneration.Of(problem.Unrolled, problem.Terms, problem.Infected) is not { } matrices)
        {
            return null;
        }

        var budget = new Budget(Budget.Default, cancellation);
        Evaluator values = StateEquations.At(problem.Unrolled, problem.Settings, problem.DiseaseFree);
        if (Radius([]) is not { } inStates)
        {
            return null;
        }

        if (Budget.Try(() => new DiseaseFreeFormula(problem, matrices)) is { } state)
        {
            foreach (Dictionary<Expr, Expr> zeros in SteadyStates.Cases(state.Changes, problem.Settings))
            {
                if (state.Solve(zeros, budget) is { } solved
                    && Radius(solved.Concat(zeros).ToDictionary()) is { } value && !value.Has(Traits.Varying))
                {
                    IEnumerable<(int, Expr)> named =
                        solved.Select(one => (problem.Unrolled.States.IndexOf(one.Key), one.Value));
                    return new(value, inStates, [.. named.OrderBy(one => one.Item1)]) { Zeros = [.. zeros.Keys] };
                }
            }
        }

        return new(null, inStates, []);

        Expr? Radius(Dictionary<Expr, Expr> replacements) => budget.TryPart(Budget.Default / 3, part =>
        {
            var form = new RationalForm(problem.Unrolled.Model.Pool, part);
            Fraction[][] v = matrices.IsDiscrete
                ? FractionMatrix.Shifted(form.Field.One, Read(matrices.V))
                : Read(matrices.V);
            return new SpectralRadius(form, values).Of(Read(matrices.F), v) is { } radius
                && Simplifier.Size(radius) <= LongestFormula
                && Math.Abs(values.Evaluate(radius) - problem.R0) <= Tolerance * problem.R0
                ? radius
                : null;

            Fraction[][] Read(Expr[][] matrix) =>
                [.. matrix.Select(row =>
                    row.Select(entry => form.Read(Dag.Substitute(entry, replacements))).ToArray())];
        });
    }
}
