using System.Collections.Immutable;
using ModelLang.Compiler.Derivation.Conservation;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>A weighted sum of states that never changes. The pivot has weight 1, and is in no other total.</summary>
internal sealed record ConservedTotal<T>(int Pivot, ImmutableArray<(int State, T Weight)> Terms);

/// <summary>
/// Finds the weights c with c·f = 0 for all states and times, where f are the rates of change: each distinct term
/// of the rates must cancel, which is one linear equation in c. Events are not looked at.
/// </summary>
internal static class ConservedTotals
{
    private const int MostExactStates = 200;
    private const long ExactSteps = 300_000;

    /// <summary>A basis of the totals at the parameters' present values, by rising pivot.</summary>
    public static ImmutableArray<ConservedTotal<double>> At(
        Unroller unrolled, Evaluator settings, CancellationToken cancellation = default) =>
        At(StateEquations.Changes(unrolled), settings, cancellation);

    /// <summary>The same for any unrolled rates of change. Positions are those of the list.</summary>
    public static ImmutableArray<ConservedTotal<double>> At(
        IReadOnlyList<Expr> changes, Evaluator settings, CancellationToken cancellation = default)
    {
        var done = new Dictionary<Expr, Expr>();
        Expr[] numeric = [.. changes.Select(change => Dag.Rewrite(change, Traits.Setting | Traits.New, Fix, done))];
        var totals = NullSpace<RoundedWeight>.Basis(
            RateExpansion.Columns(numeric, cancellation), changes.Count, new RoundedWeight(1, 0), cancellation);

        // A common denominator reveals more, as in x/(x + y) + y/(x + y) − 1.
        return Exact(numeric, new Budget(ExactSteps, cancellation), settings.Evaluate) is { } exact
            && exact.Length > totals.Count && exact.All(total => total.Terms.All(term => double.IsFinite(term.Weight)))
            ? [.. exact]
            : [.. Records(totals, weight => weight.Clean)];

        Expr Fix(Expr node) => node.Op == Op.New ? node.Args[0]
            : node.Op == Op.Reference && !node.Has(Traits.Varying) ? node.Pool.Number(settings.Evaluate(node))
            : node;
    }

    /// <summary>
    /// A basis of the totals that hold for all values of the parameters; null when that is too costly.
    /// </summary>
    public static ConservedTotal<Expr>[]? InGeneral(IReadOnlyList<Expr> changes, Budget budget) =>
        Exact(changes, budget, weight => weight);

    private static ConservedTotal<T>[]? Exact<T>(IReadOnlyList<Expr> changes, Budget budget, Func<Expr, T> convert) =>
        changes.Count == 0 ? [] : changes.Count > MostExactStates ? null : budget.TryPart(ExactSteps, part =>
        {
            var form = new RationalForm(changes[0].Pool, part);
            List<Dictionary<int, ExactWeight>> columns = [.. form.Field.TakeCommon([.. changes.Select(form.Read)]).Rests
                .SelectMany((rate, row) =>
                    rate.Collect(atom => form.Atoms[atom].Has(Traits.Varying)).Select(term => (row, term)))
                .GroupBy(entry => entry.term.Monomial, (_, all) =>
                    all.ToDictionary(entry => entry.row, entry =>
                        new ExactWeight(form.Field.Of(entry.term.Coefficient))))];
            var basis = NullSpace<ExactWeight>.Basis(columns, changes.Count, new ExactWeight(form.Field.One), default);
            return Records(basis, weight => convert(form.Write(weight.Value)));
        });

    public static ConservedTotal<T>[] Records<TWeight, T>(
        List<(int Pivot, Dictionary<int, TWeight> Entries)> basis, Func<TWeight, T> convert) =>
        [.. basis.OrderBy(vector => vector.Pivot).Select(vector => new ConservedTotal<T>(
            vector.Pivot, [.. vector.Entries.OrderBy(entry => entry.Key).Select(e => (e.Key, convert(e.Value)))]))];
}
