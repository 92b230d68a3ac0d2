using System.Collections.Immutable;
using ModelLang.Engine.Markov;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

internal static class MarkovFigures
{
    public static Figure Of(MarkovResult result) => new($"{result.Model}: Markov chain", [.. Panels(result)]);

    private static IEnumerable<Panel> Panels(MarkovResult result)
    {
        if (result.Recurrent.Length > 1 || result.Fates.IsEmpty)
        {
            // With no start to weigh them by, each closed class shows its own shares.
            Dictionary<string, double> shares = (result.Stationary ?? result.LongRun) is ImmutableArray<double> all
                ? result.States.Zip(all).ToDictionary()
                : result.Classes.SelectMany(group => group.States.Zip(group.Stationary)).ToDictionary();
            string title = result.Stationary is not null ? "Stationary distribution"
                : result.LongRun is not null ? "Long run from the initial state"
                : "Stationary distribution within each closed class";
            yield return StatePanel.Of(
                title, "share", result.Recurrent, (null, [.. result.Recurrent.Select(name => shares[name])]));
        }

        if (result.Fates.IsEmpty)
        {
            yield break;
        }

        ImmutableArray<string> starts = [.. result.Fates.Select(fate => fate.State)];
        yield return StatePanel.Of(
            "Time to absorption, by starting state",
            result.IsDiscrete ? "mean steps" : "mean time",
            starts,
            (null, [.. result.Fates.Select(fate => fate.Time)]));
        if (result.Recurrent.Length > 1 && result.Recurrent.Length <= Colour.SeriesCount)
        {
            yield return StatePanel.Of("Where the chain ends, by starting state", "chance", starts, [
                .. result.Recurrent.Select((name, i) => (name, result.Fates.Select(f => f.Absorption[i]).ToArray()))]);
        }
    }
}
