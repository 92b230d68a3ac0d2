using System.Collections.Immutable;
using ModelLang.Analysis.Markov;

namespace ModelLang.Engine.Markov;

/// <summary>Classes, long-run shares and absorption of a linear model that conserves its total.</summary>
internal static class MarkovAnalysis
{
    public static MarkovResult Run(Workspace workspace, CancellationToken cancellation = default)
    {
        StayLengths.RequirePositive(workspace, workspace.Settings);
        var table = new TransitionTable(workspace, cancellation);
        var chain = new MarkovChain(table.Moves, workspace.Declared.IsDiscrete, cancellation);
        ImmutableArray<string> names = table.Names;
        double total = table.Start.Sum();
        bool startIsSound = total > 0 && double.IsFinite(total) && table.Start.Min() >= 0;
        var result = new MarkovResult
        {
            Model = workspace.Declared.Name,
            IsDiscrete = workspace.Declared.IsDiscrete,
            States = names,
            Classes = [.. chain.Classes.Select(group =>
                new MarkovClass([.. group.Members.Select(i => names[i])], group.Period, [.. group.Stationary ?? []]))],
            IsRegular = chain.IsRegular,
            Recurrent = [.. chain.Recurrent.Select(i => names[i])],
            Fates = [.. chain.Transient.Select((state, i) =>
                new Fate(names[state], [.. chain.Visits[i]], [.. chain.Absorption[i]]))],
            Stationary = chain.Stationary() is double[] shares ? [.. shares] : null,
            LongRun = startIsSound ? [.. chain.LongRun([.. table.Start.Select(size => size / total)])] : null,
        };
        return result with { Remarks = [.. Remarks(result)] };
    }

    private static IEnumerable<string> Remarks(MarkovResult result)
    {
        MarkovClass[] closed = [.. result.Classes.Where(group => group.IsClosed)];
        if (closed.Length > 1)
        {
            yield return $"There are {closed.Length} closed classes, so the long run depends on the start.";
        }

        if (closed.FirstOrDefault(group => group.Period > 1) is MarkovClass cyclic)
        {
            yield return $"The class of {cyclic.States[0]} has period {cyclic.Period}. Its shares are averages over "
                + "time: the distribution itself may cycle for ever.";
        }

        if (!result.Fates.IsEmpty && closed.Any(group => group.States.Length > 1))
        {
            yield return "Absorption here means entering a closed class, and its chances are by state of entry.";
        }
    }
}
