using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Bifurcation;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class BifurcateCommand : ModelCommand
{
    private const int MostStates = 5;

    private readonly RegionFlags region;
    private readonly Option<string?> vary = FlagValues.Flag("--vary", "NAME=LOW:HIGH", "The parameter, and its range.");
    private readonly Option<string?> columns = FlagValues.Flag(
        "--columns", "A,B", "The states to show in the text and the plot. Default: the first few.");

    public BifurcateCommand(Terminal terminal)
        : base(terminal, "bifurcate", "Follow the equilibria as a parameter changes, and locate the bifurcations.")
    {
        Add(vary);
        region = new RegionFlags(this);
        Add(columns);
        AddPlot("the bifurcation diagram");
    }

    protected override int Execute()
    {
        string range = Parsed.GetValue(vary) ?? throw new UsageException("say what to vary, as in --vary r=0.5:3");
        var request = new BifurcationRequest(RegionFlags.Range(range, vary.Name))
        {
            Box = region.Box(Parsed),
            Cycles = region.Cycles(Parsed),
            WithOrbits = WantsPlot,
        };
        Workspace workspace = Open();
        string[]? names = Parsed.GetValue(columns) is string list
            ? [.. FlagValues.List(list, columns.Name).SelectMany(workspace.Names.Readable).Select(state => state.Name)]
            : null;
        BifurcationResult result = BifurcationQuestion.Answer(workspace, request, Terminal.Cancellation);
        int[]? chosen = names?.Select(name => result.States.Contains(name)
            ? result.States.IndexOf(name)
            : throw new UsageException($"--columns takes states that come to rest, and '{name}' is not one")).ToArray();
        int[] listed = chosen ?? [.. Enumerable.Range(0, Math.Min(result.States.Length, MostStates))];
        Write(text => WriteText(text, result, listed), json => WriteJson(json, result));
        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        Draw(() => BifurcationFigures.Of(result, chosen));
        return ExitStatus.Done;
    }

    private static void WriteText(TextWriter text, BifurcationResult result, int[] states)
    {
        string name = result.Varied.Name;
        text.WriteLine($"{(result.Points.IsEmpty ? "No bifurcation" : "Bifurcations")} for {name} "
            + $"from {result.Varied.Low.Show()} to {result.Varied.High.Show()}");
        text.Table(result.Points.IsEmpty ? [] : result.Points
            .Select(point => (string[])
                [point.Value.Show(), point.KindName, .. states.Select(i => point.State[i].Show(6)), Details(point)])
            .Prepend([name, "kind", .. states.Select(i => result.States[i])]));
        text.WriteLine(result.Branches.IsEmpty ? "\nNo equilibrium was found." : "\nBranches");
        string Span(double from, double to, int digits) =>
            from.Show(digits) == to.Show(digits) ? from.Show(digits) : $"{from.Show(digits)} to {to.Show(digits)}";
        text.Table(result.Branches.IsEmpty ? [] : result.Branches
            .SelectMany((branch, index) => branch.Stretches().Select((stretch, part) => (string[])
            [
                part > 0 ? "" : branch.Period == 1 ? $"{index + 1}" : $"{index + 1}: {branch.Period}-cycle",
                stretch.IsStable switch { true => "stable", false => "unstable", null => "neutral" },
                Course([.. stretch.Samples.Select(sample => sample.Value)]),
                .. states.Select(i => Span(stretch.Samples[0].Orbit[0][i], stretch.Samples[^1].Orbit[0][i], 4)),
            ]))
            .Prepend(["", "", name, .. states.Select(i => result.States[i])]));
        text.Remarks([string.Join(' ', result.Remarks)]);
    }

    // A stretch can turn without a change of stability, as the side branch of a pitchfork does.
    private static string Course(double[] values)
    {
        double turn = values.MaxBy(value => Math.Abs(value - values[0]) + Math.Abs(value - values[^1]));
        bool turns = (turn - values[0]) * (turn - values[^1]) > 0;
        return $"{values[0].Show(6)} to {(turns ? turn.Show(4) + " to " : "")}{values[^1].Show(6)}";
    }

    private static string Details(Transition point) => string.Join(", ", new[]
    {
        point.Period > 1 ? $"of the {point.Period}-cycle" : null,
        point.Direction,
        point.Frequency is double omega ? $"oscillation of period {(2 * Math.PI / omega).Show(6)}" : null,
    }.OfType<string>());

    private static void WriteJson(Utf8JsonWriter json, BifurcationResult result)
    {
        json.WriteString("parameter", result.Varied.Name);
        json.Field("points", result.Points, point =>
        {
            json.WriteStartObject();
            json.WriteString("kind", point.KindName);
            json.Field("value", point.Value);
            json.Field("state", result.States.Zip(point.State));
            json.WriteNumber("period", point.Period);
            json.WriteString("direction", point.Direction);
            json.Field("frequency", point.Frequency);
            json.WriteEndObject();
        });
        json.Field("branches", result.Branches, branch =>
        {
            json.WriteStartObject();
            json.WriteNumber("period", branch.Period);
            json.Field("points", branch.Samples, sample =>
            {
                json.WriteStartObject();
                json.Field("value", sample.Value);
                json.Field("state", result.States.Zip(sample.Orbit[0]));
                json.Truth("stable", sample.IsStable);
                json.WriteEndObject();
            });
            json.WriteEndObject();
        });
        json.Field("remarks", result.Remarks.Concat(result.Warnings));
    }
}
