using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>A small model with constant coefficients, and its equilibria in closed form. For one thread.</summary>
internal sealed class SolvedSystem
{
    private const double Nudge = 1e-5, ResidualShare = 0.01;

    private readonly Expr[] changes;
    private readonly Solutions solutions;
    private readonly double scale;
    private readonly bool isDegenerate;

    private SolvedSystem(
        Unroller unrolled,
        Evaluator settings,
        Expr[] general,
        Dictionary<Expr, Expr> zeros,
        CancellationToken cancellation)
    {
        (Unrolled, Settings, Zeros) = (unrolled, settings, zeros);
        var budget = new Budget(Budget.Default, cancellation);
        changes = [.. general.Select(change => Dag.Substitute(change, zeros))];
        Expr[] start = [.. SteadyStates.InitialValues(unrolled.Model)
            .Select(initial => Dag.Substitute(SteadyStates.WithoutInitials(initial, unrolled, settings), zeros))];
        scale = start.Max(value => Math.Abs(settings.Evaluate(value)));
        Totals = ConservedTotals.InGeneral(changes, budget) is { } totals
            && totals.Length == ConservedTotals.At(changes, settings, cancellation).Length
            ? totals
            : null;
        solutions = Totals is null
            ? new Solutions([], IsComplete: false)
            : SteadyStates.Solve(changes, unrolled.States.Elements, start, settings, budget);
        isDegenerate = Totals is null || Dag.PostOrder(solutions.All.SelectMany(solution => solution))
            .Exists(node => node.Op == Op.Divide && settings.Evaluate(node.Args[1]) == 0);
    }

    public Unroller Unrolled { get; }

    public Evaluator Settings { get; }

    /// <summary>The parameters that every formula takes to be zero, each mapped to 0.</summary>
    public Dictionary<Expr, Expr> Zeros { get; }

    /// <summary>
    /// The conserved totals; null unless the general ones are also all that hold at the present values.
    /// </summary>
    public ConservedTotal<Expr>[]? Totals { get; }

    /// <summary>The solutions with no free state that are real and solve the equations at the present values.</summary>
    public IEnumerable<ImmutableArray<Expr>> Isolated =>
        solutions.All.Where(solution => IsEquilibrium([.. solution.Select(Settings.Evaluate)]));

    /// <summary>
    /// Whether there are no equilibria but <see cref="Isolated"/> at the present values.
    /// </summary>
    public bool IsComplete => solutions.IsComplete && !isDegenerate
        && !solutions.All.Any(solution => solution.Any(value => value.Has(Traits.State)));

    /// <summary>Null when the rates vary with time, or hold an integral that has no closed form.</summary>
    /// <param name="model">A model with at least one state, and with its stays as rates.</param>
    /// <param name="settings">The present values.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static SolvedSystem? Of(LoweredModel model, Evaluator settings, CancellationToken cancellation)
    {
        var unrolled = new Unroller(model);
        if (Budget.Try(() => StateEquations.Changes(unrolled).Select(SteadyForm.Require).ToArray()) is not { } changes
            || changes.Any(change => change.Has(Traits.Time)))
        {
            return null;
        }

        SolvedSystem? system = null;
        foreach (Dictionary<Expr, Expr> zeros in SteadyStates.Cases(changes, settings))
        {
            system = system is { isDegenerate: false } ? system : new(unrolled, settings, changes, zeros, cancellation);
        }

        return system;
    }

    public Evaluator At(IReadOnlyList<double> state) => StateEquations.At(Unrolled, Settings, state);

    /// <summary>The solution that a state vector is, if any.</summary>
    public ImmutableArray<Expr>? Matching(IReadOnlyList<double> state) =>
        SteadyStates.Matching(solutions, state, scale, At(state));

    /// <summary>Reads an expression with some states replaced, as it is near the present values.</summary>
    /// <exception cref="NoClosedFormException">It is too costly, or undefined there.</exception>
    public Fraction Read(RationalForm form, Expr expression, IEnumerable<(Expr State, Expr Value)> values)
    {
        // Numbers go in exactly, since a folded 0.3 − 0.1*3 would not be 0.
        var isNumber = values.ToLookup(one => one.Value is { IsNumber: true, IsZero: false });
        Expr replaced = Dag.Substitute(Dag.Substitute(expression, Zeros), isNumber[false].ToDictionary());
        return isNumber[true].Aggregate(
            form.Read(Dag.Rewrite(replaced, Traits.Setting, SimplifyPower)),
            (fraction, one) =>
                form.Substitute(fraction, one.State, form.Read(one.Value)) ?? throw new NoClosedFormException());
    }

    // Rules that hold only for the present signs. An exponent n − 1 is what a derivative leaves.
    private Expr SimplifyPower(Expr node)
    {
        if (PlainForms.AsPower(node) is Expr plain)
        {
            return Dag.Rewrite(plain, Traits.Setting, SimplifyPower);
        }

        if (node is not { Op: Op.Power, Args: [Expr inner, { IsNumber: false } outer] })
        {
            return node;
        }

        bool isSlope = outer is { Op: Op.Subtract, Args: [_, { IsOne: true }] };
        return Simplifier.Tidy(inner) switch
        {
            { IsZero: true } zero when Settings.Evaluate(outer) > 0 => zero,
            { Op: Op.Power, Args: [Expr root, Expr first] } power when Settings.Evaluate(root) > 0 =>
                node.Pool.Apply(Op.Power, root, Simplifier.Factor(first * (isSlope ? outer.Args[0] : outer)))
                / (isSlope ? power : node.Pool.One),
            _ => node,
        };
    }

    // Undoing a square root or a power can bring in a false solution. A true one is far better than its neighbours.
    private bool IsEquilibrium(double[] state)
    {
        Evaluator here = At(state);
        Evaluator[] nearby = [.. state.Select((_, j) => At([.. state.Select((x, k) => k == j ? x * (1 + Nudge) : x)]))];
        return state.All(double.IsFinite) && changes.All(change => Math.Abs(here.Evaluate(change)) is var residual
            && nearby.Any(neighbour => residual <= ResidualShare * Math.Abs(neighbour.Evaluate(change))));
    }
}
