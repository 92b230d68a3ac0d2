using System.Text.Json;
using ModelLang.Analysis.Equilibria;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Deriving;
using ModelLang.Engine.Equilibria;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class EquilibriaCommand : ModelCommand
{
    private const int MostShown = 40, MostEigenvalues = 8;

    private readonly RegionFlags region;

    public EquilibriaCommand(Terminal terminal)
        : base(terminal, "equilibria", "Find the equilibria and cycles, and whether they are stable.")
    {
        region = new RegionFlags(this);
        AddPlot("the phase plane, phase line or cobweb; for larger models and delays, the eigenvalues");
    }

    protected override int Execute()
    {
        var request = new EquilibriaRequest
        {
            Box = region.Box(Parsed),
            Cycles = region.Cycles(Parsed),
            WithPortrait = WantsPlot,
        };
        EquilibriaResult result = EquilibriaQuestion.Answer(Open(), request, Terminal.Cancellation);
        Write(text => WriteText(text, result), json => WriteJson(json, result));
        Draw(() => EquilibriaFigures.Of(result));
        return ExitStatus.Done;
    }

    private static void WriteText(TextWriter text, EquilibriaResult result)
    {
        text.Write(result.Equilibria.IsEmpty ? "No equilibrium was found.\n" : "");
        foreach ((int index, Equilibrium one) in result.Equilibria.Take(MostShown).Index())
        {
            text.WriteLine($"{(index > 0 ? "\n" : "")}Equilibrium {index + 1}: " + (one.Varying.IsEmpty
                ? Stability.Summary(one.Verdict)
                : $"one of a continuum, along which {Sentences.List(one.Varying)} can change"));
            Dictionary<string, string> formulas =
                one.Formulas.ToDictionary(state => state.Name, state => state.Value.Text);
            text.Table(result.States.Zip(one.State, (name, value) => (string[])
            [
                name,
                "= " + value.Show(),
                formulas.TryGetValue(name, out string? formula) && formula != name && formula != value.Show()
                    ? "= " + formula
                    : "",
            ]));
            WriteEigenvalues(text, result.HasDelays ? "rightmost roots" : "eigenvalues", one.Verdict);
            if (one.Conditions is { } test
                && test.Conditions.Any(condition => condition.Positive.Text.Any(char.IsLetter)))
            {
                string states = test.InParameters ? "" : ", with the states as above";
                text.WriteLine($"  {test.Criterion} conditions{states}:");
                text.Table(test.Conditions.Select(condition => (string[])
                    [$"  now {condition.Value.Show(4)}", $"{condition.Positive} > 0"]));
            }
        }

        foreach (Cycle cycle in result.Cycles.Take(MostShown))
        {
            text.WriteLine($"\n{cycle.Period}-cycle: {Stability.Summary(cycle.Verdict)}");
            text.Table(result.States.Select((name, i) => cycle.Points.Select(point => point[i].Show()).Prepend(name)));
            WriteEigenvalues(text, "multipliers", cycle.Verdict);
        }

        int left = Math.Max(result.Equilibria.Length - MostShown, 0) + Math.Max(result.Cycles.Length - MostShown, 0);
        text.Write(left > 0 ? $"\n... and {left} more; --json gives them all.\n" : "");
        text.Remarks([string.Join(' ', result.Remarks)]);
    }

    private static void WriteEigenvalues(TextWriter text, string title, Verdict verdict)
    {
        string[] values = [.. verdict.Eigenvalues.Where(value => value.Imaginary >= 0)
            .Select(value => value.Show().Replace(" + ", " ± ", StringComparison.Ordinal))];
        if (values.Length > 0)
        {
            string more = values.Length > MostEigenvalues ? ", ..." : "";
            text.WriteLine($"  {title}: {string.Join(", ", values.Take(MostEigenvalues))}{more}");
        }

        text.Write(verdict.Reason is null ? "" : $"  {verdict.Reason}\n");
    }

    private static void WriteJson(Utf8JsonWriter json, EquilibriaResult result)
    {
        json.Field("equilibria", result.Equilibria, one =>
        {
            json.WriteStartObject();
            json.Field("state", result.States.Zip(one.State));
            WriteVerdict(json, "eigenvalues", one.Verdict);
            json.Field("varying", one.Varying);
            json.Truth("globally_stable", one.IsGloballyStable);
            json.WriteStartObject("formulas");
            foreach ((string name, Formula value) in one.Formulas)
            {
                json.WriteString(name, value.Text);
            }

            json.WriteEndObject();
            json.Field("conditions", one.Conditions?.Conditions.Select(condition => condition.Positive.Text) ?? []);
            json.WriteEndObject();
        });
        json.WriteBoolean("isolated", result.AreIsolated);
        json.Field("cycles", result.Cycles, cycle =>
        {
            json.WriteStartObject();
            json.WriteNumber("period", cycle.Period);
            json.Field("points", cycle.Points, point => json.Named(result.States.Zip(point)));
            WriteVerdict(json, "multipliers", cycle.Verdict);
            json.WriteEndObject();
        });
        json.WriteBoolean("proved_complete", result.IsProved);
        json.Field("remarks", result.Remarks);
    }

    private static void WriteVerdict(Utf8JsonWriter json, string eigenvalues, Verdict verdict)
    {
        json.Truth("stable", verdict.IsStable);
        json.WriteString("kind", verdict.Kind);
        json.Field(eigenvalues, verdict.Eigenvalues);
        json.WriteString("reason", verdict.Reason);
    }
}
