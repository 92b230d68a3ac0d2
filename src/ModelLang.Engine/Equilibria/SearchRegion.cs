using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Engine.Equilibria;

/// <summary>The range of a state, a whole array of states, or a parameter.</summary>
internal sealed record NamedRange(string Name, double Low, double High);

/// <summary>Where to look for equilibria.</summary>
internal static class SearchRegion
{
    /// <summary>A state with no range given is at least 0, unless it starts below 0.</summary>
    /// <exception cref="UsageException">A range is empty, or is not that of a state.</exception>
    public static ImmutableArray<Interval> Of(
        Workspace workspace, ImmutableArray<int> states, double[] initial, ImmutableArray<NamedRange> box)
    {
        var given = new Dictionary<int, Interval>();
        foreach ((string name, double low, double high) in box)
        {
            foreach (Quantity quantity in workspace.Names.Readable(name))
            {
                given[quantity.Slot] = !(low < high)
                    ? throw new UsageException($"the range of '{name}' must have its low end below its high end")
                    : quantity.Variable.Kind != VariableKind.State
                    ? throw new UsageException($"'{name}' is not a state, or is a sum of stages; it takes no range")
                    : new(low, high);
            }
        }

        // A map's earlier values lie where its present ones do.
        IEnumerable<State> lags =
            workspace.Staged.States.Where(state => workspace.Staged.IsDiscrete && state.Serves is not null);
        Dictionary<int, int> served = lags
            .Where(lag => workspace.Staged.States.Any(state => state.Symbol == lag.Serves))
            .SelectMany(lag => Enumerable.Range(0, lag.Symbol.Length)
                .Select(i => (workspace.Frame.OffsetOf(lag.Symbol) + i, workspace.Frame.OffsetOf(lag.Serves!) + i)))
            .ToDictionary();
        return [.. states.Select((place, i) =>
            given.TryGetValue(place, out Interval range)
                || given.TryGetValue(served.GetValueOrDefault(place, place), out range)
                ? range
                : new Interval(initial[i] < 0 ? double.NegativeInfinity : 0, double.PositiveInfinity))];
    }

    public static string Describe(ImmutableArray<Interval> region, ImmutableArray<string> names)
    {
        string[] special = [.. region.Zip(names).Where(side => side.First != new Interval(0, double.PositiveInfinity))
            .Select(side => double.IsInfinity(side.First.Width)
                ? $"{side.Second} of either sign"
                : $"{side.Second} from {side.First.Low.Show()} to {side.First.High.Show()}")];
        return special.Length == 0 ? "no state below 0"
            : Sentences.List([.. special]) + (special.Length < region.Length ? ", and no other state below 0" : "");
    }
}
