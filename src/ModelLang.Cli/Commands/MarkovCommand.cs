using System.Collections.Immutable;
using System.Text.Json;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Markov;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class MarkovCommand : ModelCommand
{
    private const int MostColumns = 8;

    public MarkovCommand(Terminal terminal)
        : base(terminal, "markov", "Find the classes, long-run shares and absorption times of a Markov chain.") =>
        AddPlot("the long-run shares, and the times and chances of absorption");

    protected override int Execute()
    {
        MarkovResult result = MarkovAnalysis.Run(Open(), Terminal.Cancellation);
        Write(text => WriteText(text, result), json => WriteJson(json, result));
        Draw(() => MarkovFigures.Of(result));
        return ExitStatus.Done;
    }

    private static void WriteText(TextWriter text, MarkovResult result)
    {
        string kind = result.IsRegular ? "regular"
            : result.Absorbing.Count() == result.Recurrent.Length ? "absorbing"
            : "neither regular nor absorbing";
        text.WriteLine($"The chain is {kind}.\n\nClasses:");
        text.Table(result.Classes.Select(group => (string[])[Describe(group), Sentences.List(group.States)]), most: 12);
        if ((result.Stationary ?? result.LongRun) is ImmutableArray<double> shares)
        {
            HashSet<string> recurrent = [.. result.Recurrent];
            text.WriteLine(
                result.Stationary is null ? "\nLong run from the initial state:" : "\nStationary distribution:");
            text.Table(result.States.Zip(shares).Where(state => recurrent.Contains(state.First))
                .Select(state => (string[])[state.First, state.Second.Show()]));
        }

        if (!result.Fates.IsEmpty)
        {
            WriteFates(text, result);
        }

        text.Remarks(result.Remarks);
    }

    private static void WriteFates(TextWriter text, MarkovResult result)
    {
        text.WriteLine("\nAbsorption:");
        text.Table(result.Fates
            .Select(fate => (string[])[fate.State, fate.Time.Show(), .. Cells(fate.Absorption)])
            .Prepend(["from", result.IsDiscrete ? "mean steps" : "mean time",
                .. result.Recurrent.Take(MostColumns).Select(name => $"ends in {name}")]));
        if (result.Fates.Length <= MostColumns)
        {
            text.WriteLine(
                $"\nMean {(result.IsDiscrete ? "visits to" : "time in")} each state (the fundamental matrix):");
            text.Table(result.Fates.Select(fate => (string[])[fate.State, .. Cells(fate.Visits)])
                .Prepend(["from", .. result.Fates.Select(fate => fate.State)]));
        }

        if (Math.Max(result.Fates.Length, result.Recurrent.Length) > MostColumns)
        {
            text.WriteLine("\n--json gives the fundamental matrix and every chance of absorption.");
        }
    }

    private static IEnumerable<string> Cells(IEnumerable<double> values) =>
        values.Take(MostColumns).Select(x => x.Show());

    private static string Describe(MarkovClass group) => !group.IsClosed ? "transient"
        : group.States.Length == 1 ? "absorbing"
        : group.Period > 1 ? $"closed, period {group.Period}"
        : "closed";

    private static void WriteJson(Utf8JsonWriter json, MarkovResult result)
    {
        json.WriteBoolean("regular", result.IsRegular);
        json.Field("absorbing", result.Absorbing);
        json.Field("classes", result.Classes, group =>
        {
            json.WriteStartObject();
            json.Field("states", group.States);
            json.WriteBoolean("closed", group.IsClosed);
            json.WriteNumber("period", group.Period);
            json.ByName("stationary", group.States, group.IsClosed ? group.Stationary : null);
            json.WriteEndObject();
        });
        json.ByName("stationary", result.States, result.Stationary);
        json.ByName("long_run", result.States, result.LongRun);
        json.Field("steps_to_absorption", result.Fates.Select(fate => (fate.State, fate.Time)));
        ByStart("absorption", result.Recurrent, fate => fate.Absorption);
        ByStart("visits", [.. result.Fates.Select(fate => fate.State)], fate => fate.Visits);
        json.Field("remarks", result.Remarks);

        void ByStart(string field, ImmutableArray<string> names, Func<Fate, ImmutableArray<double>> row)
        {
            json.WriteStartObject(field);
            foreach (Fate fate in result.Fates)
            {
                json.ByName(fate.State, names, row(fate));
                json.Flush();
            }

            json.WriteEndObject();
        }
    }
}
