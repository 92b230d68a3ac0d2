using System.Collections.Immutable;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Hosting;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Engine.Deriving;

/// <summary>An equilibrium in the parameters, and its state vector at their present values.</summary>
internal sealed record ClosedEquilibrium(ImmutableArray<(string Name, Formula Value)> State, double[] Values);

/// <summary>
/// An equilibrium is asymptotically stable, by its linearisation, when all the formulas are positive.
/// </summary>
/// <param name="Criterion">"Routh-Hurwitz" or "Jury".</param>
/// <param name="Conditions">Each with its present value.</param>
/// <param name="InParameters">False when the names of states stand for their values at the equilibrium.</param>
internal sealed record StabilityConditions(
    string Criterion, ImmutableArray<(Formula Positive, double Value)> Conditions, bool InParameters);

/// <summary>A transfer function of <paramref name="Variable"/>: i·omega for a flow, exp(i·omega) for a map.</summary>
internal sealed record TransferFormula(Formula Value, string Variable, bool InParameters);

/// <summary>
/// Formulas for the long-term behaviour of a small model with constant coefficients. States are whole vectors of
/// <see cref="Workspace.Staged"/>. Null means that no closed form was found. For one thread.
/// </summary>
internal sealed class ClosedForms(Workspace workspace, CancellationToken cancellation = default)
{
    private const int LargestModel = 20_000, MostTransferStates = 10, LongestInParameters = 150, Longest = 500;
    private const long StepsEach = 500_000;

    // Shared by all equilibria, of which there may be many.
    private readonly Budget forStability = new(Budget.Default, cancellation);

    private readonly Lazy<SolvedSystem?> steady = new(() =>
        workspace.Staged.States.Sum(state => (long)state.Symbol.Length) is 0 or > Elimination.MaxUnknowns
        || LoopCost.Of(workspace.Staged) > LargestModel
            ? null
            : SolvedSystem.Of(
                StayExpansion.ToRates(workspace.Staged, false), workspace.EvaluateSettings(), cancellation));

    /// <summary>The parameters that the formulas take to be zero, because the general ones fail there.</summary>
    public ImmutableArray<string> Zeros => [.. steady.Value?.Zeros.Keys.Select(zero => TextPrinter.Print(zero)) ?? []];

    /// <summary>
    /// The isolated real equilibria found by elimination, of any sign, and whether it has shown that there are no
    /// others at the present values.
    /// </summary>
    public (ImmutableArray<ClosedEquilibrium> All, bool IsComplete) Equilibria
    {
        get
        {
            if (steady.Value is not { } system)
            {
                return ([], false);
            }

            ClosedEquilibrium?[] all = [.. system.Isolated.Select(solution => Named(system, solution) is { } state
                ? new ClosedEquilibrium(state, [.. solution.Select(system.Settings.Evaluate)])
                : null)];
            return ([.. all.OfType<ClosedEquilibrium>()], system.IsComplete && all.All(one => one is not null));
        }
    }

    /// <summary>The formulas of an equilibrium. On a line of equilibria, a free state stands for itself.</summary>
    public ImmutableArray<(string Name, Formula Value)>? EquilibriumAt(IReadOnlyList<double> state) =>
        steady.Value is { } system && system.Matching(state) is { } solution ? Named(system, solution) : null;

    /// <summary>For a model with no delays and at most four states beyond its conserved totals.</summary>
    public StabilityConditions? StabilityAt(IReadOnlyList<double> state)
    {
        if (steady.Value is not { Totals: { } totals } system || !workspace.Staged.Stays.IsEmpty
            || system.Unrolled.Rates.Any(rate => rate.Has(Traits.Past | Traits.Integral))
            || state.Count - totals.Length is 0 or > LocalStability.MostStates)
        {
            return null;
        }

        bool isDiscrete = workspace.Staged.IsDiscrete;
        Evaluator values = system.At(state);
        Expr[][] jacobian = LocalStability.Restrict(
            StateEquations.DenseJacobian(system.Unrolled.Rates, system.Unrolled.States.Elements), totals);
        Expr[]? conditions = AtEquilibrium(system, state, forStability, (form, read) =>
        {
            var paper = new PaperForm(form) { Values = values };
            Fraction[][] matrix = [.. jacobian.Select(row => row.Select(read).ToArray())];
            return [.. LocalStability.Conditions(form, matrix, isDiscrete).Select(paper.Write)
                .OrderBy(Simplifier.Size)];
        });
        return conditions is null || !conditions.All(condition => double.IsFinite(values.Evaluate(condition)))
            ? null
            : new StabilityConditions(
                isDiscrete ? "Jury" : "Routh-Hurwitz",
                [.. conditions.Select(condition =>
                    (Formula.Abridged(condition, Printer.DefaultLimit), values.Evaluate(condition)))],
                InParameters: !conditions.Any(condition => condition.Has(Traits.State)));
    }

    /// <summary>From a parameter to a state or a <c>let</c>, each named as an element, around an equilibrium.</summary>
    public TransferFormula? TransferAt(IReadOnlyList<double> state, string parameter, string output)
    {
        if (state.Count > MostTransferStates || steady.Value is not { } system || !workspace.Staged.Stays.IsEmpty)
        {
            return null;
        }

        LoweredModel model = workspace.Staged;
        Symbol[] symbols =
            [.. model.States.Select(s => s.Symbol), .. model.Lets.Concat(model.Settings).Select(d => d.Symbol)];
        string name = model.IsDiscrete ? "z" : "s";
        while (symbols.Any(symbol => symbol.Name == name))
        {
            name += "_";
        }

        Expr variable = model.Pool.Reference(new Symbol(name, Role.Parameter)), input = Element(parameter);
        Expr observed = system.Unrolled.WithoutMarks(system.Unrolled.Expand(Element(output)));
        return input.Symbol!.Role == Role.Parameter
            && Budget.Try(() =>
                new TransferDerivation(system.Unrolled, input, observed, variable, Follows)) is { } transfer
            && AtEquilibrium(system, state, new Budget(Budget.Default, cancellation), (form, read) =>
                transfer.Solve(form, read, system.At(state)) is { } gain ? [gain] : null) is [Expr found]
            && !found.Has(Traits.Time) && Formula.Of(found) is { } formula
            ? new TransferFormula(formula, name, InParameters: !found.Has(Traits.State))
            : null;

        Expr Element(string element)
        {
            var quantity = ModelNames.Single(workspace.Names.Readable(element));
            return model.Pool.Element(
                symbols.First(symbol => symbol.Name == quantity.Variable.Name), quantity.Position);
        }

        bool Follows(Expr element) =>
            workspace.Settings.Given.All(set =>
                set.Slot != workspace.Frame.OffsetOf(element.Symbol!) + element.Position());
    }

    private static ImmutableArray<(string Name, Formula Value)>? Named(
        SolvedSystem system, ImmutableArray<Expr> solution) =>
        solution.Any(value => Simplifier.Size(value) > Longest)
            ? null
            : [.. system.Unrolled.States.Elements.Zip(solution, (state, value) =>
                (state.Symbol!.ElementName(state.Position()), Formula.Abridged(value, Printer.DefaultLimit)))];

    // In the parameters where that reads well, and otherwise with the states as names.
    private static Expr[]? AtEquilibrium(
        SolvedSystem system,
        IReadOnlyList<double> state,
        Budget budget,
        Func<RationalForm, Func<Expr, Fraction>, Expr[]?> derive)
    {
        Expr[]? inParameters = system.Matching(state) is { } solution
            ? Attempt([.. system.Unrolled.States.Elements.Zip(solution)])
            : null;
        return Length(inParameters) <= LongestInParameters
            ? inParameters
            : new[] { inParameters, Attempt([]) }.Where(all => Length(all) <= Longest).MinBy(Length);

        static double Length(Expr[]? all) => all?.Sum(Simplifier.Size) ?? double.PositiveInfinity;

        Expr[]? Attempt((Expr, Expr)[] values) => budget.TryPart(StepsEach, part =>
        {
            var form = new RationalForm(system.Unrolled.Model.Pool, part);
            return derive(form, slope => system.Read(form, slope, values));
        });
    }
}
