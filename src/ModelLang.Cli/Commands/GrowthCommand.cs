using System.Text.Json;
using ModelLang.Analysis.Numerics;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Growth;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class GrowthCommand : ModelCommand
{
    private const int MostPhases = 12, MostRows = 12, TableDigits = 6;

    public GrowthCommand(Terminal terminal)
        : base(terminal, "growth", "Find the growth, structure and sensitivities of a matrix population.") =>
        AddPlot("the stable structure, the reproductive values and the elasticities");

    protected override int Execute()
    {
        GrowthResult result = GrowthAnalysis.Run(Open(), Terminal.Cancellation);
        Write(text => WriteText(text, result), json => WriteJson(json, result));
        Draw(() => GrowthFigures.Of(result));
        return ExitStatus.Done;
    }

    private static void WriteText(TextWriter text, GrowthResult result)
    {
        int period = result.Phases.Length;
        string trend = result.Lambda.Show() == "1" ? "holds steady" : result.Lambda > 1 ? "grows" : "declines";
        text.WriteLine($"λ = {result.Lambda.Show()} per step: the population {trend}.\n");
        (string Name, double? Value)[] figures =
        [
            ($"growth in {period} steps", period > 1 ? result.PeriodGrowth : null),
            ("R0", result.R0),
            ("generation time", result.GenerationTime),
            (period > 1 ? "damping ratio per period" : "damping ratio",
                result.DampingRatio is double.PositiveInfinity ? null : result.DampingRatio),
            ("entropy", Denoised(result.Entropy)),
            ("reproductive potential", Denoised(result.Potential)),
        ];
        text.Table(figures.Where(f => f.Value is not null).Select(f => (string[])[f.Name, f.Value!.Value.Show()]));
        WritePhases(text, result, "Stable structure", phase => phase.Stable);
        WritePhases(text, result, "Reproductive value", phase => phase.ReproductiveValue);
        if (result.Phases[0].Elasticity is not null)
        {
            text.WriteLine("\nEffect on λ of each transition" + (period > 1 ? ", summed over the period:" : ":"));
            text.Table(
                result.Links().OrderByDescending(link => Math.Round(link.Elasticity, 12))
                    .Select(link => (string[])[link.Name, Cell(link.Sensitivity), Cell(link.Elasticity)])
                    .Prepend(["transition", "sensitivity", "elasticity"]),
                MostRows + 1);
        }

        if (!result.Parameters.IsEmpty)
        {
            text.WriteLine("\nEffect on λ of each parameter:");
            text.Table(
                result.Parameters.OrderByDescending(effect => Math.Round(Math.Abs(effect.Elasticity), 12))
                    .Select(effect => (string[])[effect.Name, Cell(effect.Sensitivity), Cell(effect.Elasticity)])
                    .Prepend(["parameter", "sensitivity", "elasticity"]),
                MostRows + 1);
        }

        text.Remarks(result.Remarks);
    }

    private static void WritePhases(
        TextWriter text, GrowthResult result, string title, Func<GrowthPhase, IReadOnlyList<double>?> values)
    {
        if (values(result.Phases[0]) is null)
        {
            return;
        }

        int period = result.Phases.Length, count = period <= MostPhases ? period : MostPhases / 2;
        int[] shown = [.. Enumerable.Range(0, count).Select(k => k * period / count)];
        IEnumerable<string[]> rows = result.States.Select((name, i) =>
            (string[])[name, .. shown.Select(t => Cell(values(result.Phases[t])![i]))]);
        text.WriteLine($"\n{title}{(count < period ? $", at {count} of the {period} phases" : "")}:");
        text.Table(period > 1 ? rows.Prepend(["", .. shown.Select(t => $"t = {t}")]) : rows);
    }

    private static string Cell(double value) => value.Show(TableDigits);

    // These are sums of logarithms, whose rounding would show as 2e-16 where the value is 0.
    private static double? Denoised(double? value) => value is > -1e-13 and < 1e-13 ? 0 : value;

    private static void WriteJson(Utf8JsonWriter json, GrowthResult result)
    {
        json.Field("lambda", result.Lambda);
        json.Field("period_growth", result.PeriodGrowth);
        json.Field("r0", result.R0);
        json.Field("generation_time", result.GenerationTime);
        json.Field("entropy", result.Entropy);
        json.Field("potential", result.Potential);
        json.Field("imprimitivity", result.Imprimitivity);
        json.Field("damping_ratio", result.DampingRatio);
        json.Field("parameter_sensitivity", result.Parameters.Select(effect => (effect.Name, effect.Sensitivity)));
        json.Field("parameter_elasticity", result.Parameters.Select(effect => (effect.Name, effect.Elasticity)));
        json.Field("states", result.States);
        json.Field("phases", result.Phases, phase =>
        {
            json.WriteStartObject();
            json.ByName("stable", result.States, phase.Stable);
            json.ByName("reproductive_value", result.States, phase.ReproductiveValue);
            WriteMatrix(json, "matrix", phase.Matrix);
            WriteMatrix(json, "sensitivity", phase.Sensitivity);
            WriteMatrix(json, "elasticity", phase.Elasticity);
            json.WriteEndObject();
        });
        json.Field("remarks", result.Remarks);
    }

    private static void WriteMatrix(Utf8JsonWriter json, string name, double[,]? matrix)
    {
        if (matrix is null)
        {
            json.WriteNull(name);
        }
        else
        {
            json.Field(name, Matrices.Rows(matrix));
        }
    }
}
