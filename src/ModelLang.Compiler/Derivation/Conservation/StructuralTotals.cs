using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;
using Columns = System.Collections.Generic.List<
    System.Collections.Generic.Dictionary<int, ModelLang.Compiler.Derivation.Conservation.RoundedWeight>>;

namespace ModelLang.Compiler.Derivation.Conservation;

/// <summary>
/// The conserved totals whose weights are plain numbers, and which so hold for all values of the parameters. A run
/// keeps to them. The search is cheap: it may miss a total, but never makes one up.
/// </summary>
internal static class StructuralTotals
{
    /// <summary>Up to this many operations the rates are multiplied out; beyond, only the flows are counted.</summary>
    private const int MostOperations = 10_000;

    /// <summary>Limits on flows, elimination and the result, which keep the cost to hundredths of a second.</summary>
    private const int MostFlows = 5000, MostSteps = 100_000, MostTerms = 2000;

    /// <summary>Numbers further apart than this lose each other in a sum, which would hide a slow leak.</summary>
    private const double WidestRange = 1e12;

    /// <summary>Numbers within this factor of 1 may be counts of molecules, and are always multiplied out.</summary>
    private const double LargestCount = 100;

    /// <summary>None in discrete time, where no solver could lose one.</summary>
    public static ConservedTotal<double>[] Of(LoweredModel model, Unroller? unrolled)
    {
        var states = new StateVector(model);
        Columns? columns = model.IsDiscrete || states.Length > MostTerms ? null
            : LoopCost.Of(model) <= MostOperations
                ? RateExpansion.Columns(WithoutExtremeNumbers((unrolled ?? new Unroller(model)).Rates), default)
            : Stoichiometry(model, states);
        var basis = columns is null ? null : Budget.Try(() =>
            NullSpace<RoundedWeight>.Basis(columns, states.Length, new(1, 0), default, new Budget(MostSteps)));

        // A total of one state is a state that never moves.
        ConservedTotal<double>[] totals = [.. ConservedTotals.Records(basis ?? [], weight => weight.Clean)
            .Where(total => total.Terms.Length > 1 && total.Terms.All(term => double.IsFinite(term.Weight)))];
        return totals.Sum(total => total.Terms.Length) <= MostTerms ? totals : [];
    }

    /// <summary>A column for each flow. An array that has an equation is in no total.</summary>
    private static Columns? Stoichiometry(LoweredModel model, StateVector states)
    {
        if (model.Flows.Sum(flow => LoopCost.Of(flow.Loops, model.Pool.One)) > MostFlows)
        {
            return null;
        }

        Columns columns = [.. model.Equations.Select(equation => equation.Target.Symbol!).Distinct()
            .SelectMany(symbol => Enumerable.Range(states.OffsetOf(symbol), symbol.Length))
            .Select(state => new Dictionary<int, RoundedWeight> { [state] = new(1, 0) })];
        foreach (Flow flow in model.Flows)
        {
            Species[] changes = [.. RateTerms.NetChanges(flow)];
            foreach (Evaluator turn in LoopRunner.Turns(flow.Loops))
            {
                columns.Add([]);
                NullSpace<RoundedWeight>.AddTo(columns[^1], new(1, 0), changes.Select(change => KeyValuePair.Create(
                    states.OffsetOf(change.State.Symbol!) + turn.Position(change.State),
                    new RoundedWeight(change.Count))));
            }
        }

        return columns;
    }

    /// <summary>Where the numbers span too wide a range, the large and the small become parameters.</summary>
    private static IReadOnlyList<Expr> WithoutExtremeNumbers(IReadOnlyList<Expr> rates)
    {
        List<Expr> nodes = Dag.PostOrder(rates, IsArithmetic);
        double[] sizes = [1, .. nodes.Where(node => node.IsNumber && !node.IsZero).Select(n => Math.Abs(n.Value))];
        if (sizes.Max() <= WidestRange * sizes.Min())
        {
            return rates;
        }

        var parameters = new Dictionary<double, Expr>();
        var done = new Dictionary<Expr, Expr>();
        foreach (Expr node in nodes)
        {
            double size = Math.Abs(node.Value);
            if (node.IsNumber && size is > LargestCount or (> 0 and < 1 / LargestCount))
            {
                parameters.TryAdd(size, node.Pool.Reference(new Symbol("number", Role.Parameter)));
                done[node] = node.Value > 0 ? parameters[size] : -parameters[size];
            }
            else
            {
                done[node] = IsArithmetic(node) ? node.Pool.Rebuild(node, [.. node.Args.Select(a => done[a])]) : node;
            }
        }

        return [.. rates.Select(rate => done[rate])];
    }

    private static bool IsArithmetic(Expr node) => node.Op is >= Op.Add and <= Op.Power;
}
