using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Equilibria;

/// <summary>The states that an equilibrium is made of, and the totals that they conserve.</summary>
/// <param name="States">Places in the state vector. The others are counters, such as cumulative cases.</param>
/// <param name="Totals">In positions of <paramref name="States"/>.</param>
internal sealed record SteadyStructure(ImmutableArray<int> States, ImmutableArray<Total> Totals)
{
    private const double Rounding = 1e-11;

    /// <summary>A counter is a state that no rate reads and that no total fixes. It need never come to rest.</summary>
    /// <param name="steady">The model with its fixed stays as rates.</param>
    /// <param name="delayed">The same with them as delays, if it has any.</param>
    /// <param name="settings">The values at which the totals must hold.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static SteadyStructure Of(
        Unroller steady, Unroller? delayed, Evaluator settings, CancellationToken cancellation)
    {
        int count = steady.States.Length;
        IReadOnlyList<Expr> changes = StateEquations.Changes(steady);
        bool[] isRead = Read(steady);

        // Time stands in as a factor that no term can cancel, so that a total must hold in both forms.
        changes = delayed is null ? changes : [.. changes.Zip(delayed.Rates, (a, b) => a + (a.Pool.Time * b))];
        List<double[]> rows = [.. ConservedTotals.At(changes, settings, cancellation).Select(total =>
        {
            double[] weights = new double[count];
            foreach ((int state, double weight) in total.Terms)
            {
                weights[state] = weight;
            }

            return weights;
        })];
        List<(int Pivot, double[] Weights)> totals =
            Eliminate(rows, Enumerable.Range(0, count).Reverse().OrderBy(i => isRead[i]));
        totals.RemoveAll(total => total.Weights.Index().Count(term => term.Item != 0 && !isRead[term.Index]) > 1);
        int[] states = [.. Enumerable.Range(0, count)
            .Where(i => isRead[i] || !isRead.Contains(true) || totals.Exists(total => total.Pivot == i))];
        return new(
            [.. states],
            [.. totals.Select(
                total => new Total(states.IndexOf(total.Pivot), [.. states.Select(i => total.Weights[i])]))]);
    }

    public bool Matches(SteadyStructure other) =>
        States.SequenceEqual(other.States) && Totals.Length == other.Totals.Length
        && Totals.Zip(other.Totals).All(pair => pair.First.Weights.Zip(pair.Second.Weights)
            .All(weight => Math.Abs(weight.First - weight.Second) <= Rounding * Math.Abs(weight.First)));

    /// <summary>The places of the states, present or past, that unrolled expressions name.</summary>
    public static IEnumerable<int> Named(Unroller unrolled, IEnumerable<Expr> roots) => Dag.PostOrder(roots)
        .Where(node => node is { Op: Op.Reference or Op.Past, Symbol.Role: Role.State } && node.Position() >= 0)
        .Select(unrolled.States.IndexOf);

    // In discrete time a counter reads itself, but only to add to it.
    private static bool[] Read(Unroller unrolled)
    {
        bool[] isRead = new bool[unrolled.States.Length];
        IEnumerable<Expr> rates =
            unrolled.Model.IsDiscrete ? unrolled.Rates.Zip(unrolled.States.Elements, Increment) : unrolled.Rates;
        foreach (int state in Named(unrolled, rates))
        {
            isRead[state] = true;
        }

        return isRead;

        static Expr Increment(Expr next, Expr now)
        {
            var added = new List<Expr>();
            Expr rest = next;
            while (rest.Op is Op.Add or Op.Subtract)
            {
                int onward = rest.Op == Op.Add && rest.Args[1] == now ? 1 : 0;
                added.Add(rest.Args[1 - onward]);
                rest = rest.Args[onward];
            }

            return rest == now ? now.Pool.Total(added) : next + now;
        }
    }

    // Gauss-Jordan elimination that takes its pivots in the given order of columns.
    private static List<(int, double[])> Eliminate(List<double[]> rows, IEnumerable<int> columns)
    {
        var done = new List<(int Pivot, double[] Weights)>();
        foreach (int column in columns)
        {
            if (rows.MaxBy(row => Math.Abs(row[column])) is not double[] chosen || chosen[column] == 0)
            {
                continue;
            }

            rows.Remove(chosen);
            double[] pivot = [.. chosen.Select(weight => weight / chosen[column])];
            foreach (double[] row in rows.Concat(done.Select(total => total.Weights)))
            {
                double factor = row[column];
                for (int i = 0; i < row.Length; i++)
                {
                    double left = row[i] - (factor * pivot[i]);
                    row[i] = Math.Abs(left) <= Rounding * Math.Abs(row[i]) ? 0 : left;
                }
            }

            done.Add((column, pivot));
        }

        return done;
    }
}
