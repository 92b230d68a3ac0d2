using System.CommandLine;
using System.Numerics;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Floquet;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class FloquetCommand : ModelCommand
{
    private static readonly string[] Orders = ["mean matrix", "first correction", "second correction"];

    private readonly Option<string?> method = FlagValues.Flag(
        "--method", "monodromy|fourier", "The route to the result; the other one checks it. Default: monodromy.");

    private readonly Option<bool> cycle = new("--cycle")
    {
        Description = "Analyse the periodic orbit that the initial state approaches, not the disease-free solution.",
    };

    public FloquetCommand(Terminal terminal)
        : base(terminal, "floquet", "Compute the Floquet multipliers of a rare infection, or of a cycle.")
    {
        Add(method);
        Add(cycle);
        AddPlot("the multipliers, and with --cycle the orbit");
    }

    protected override int Execute()
    {
        var request =
            new FloquetRequest(Parsed.Choice<FloquetMethod>(method) ?? FloquetMethod.Monodromy, Parsed.GetValue(cycle));
        Workspace workspace = Open();
        FloquetResult result = FloquetQuestion.Answer(workspace, request, Terminal.Cancellation);
        Write(text => WriteText(text, result), json => WriteJson(json, result));
        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        Draw(() => FloquetFigures.Of(workspace, result));
        return ExitStatus.Done;
    }

    private static void WriteJson(Utf8JsonWriter json, FloquetResult result)
    {
        json.Field("period", result.Period);
        json.Field("growth_rate", result.GrowthRate);
        json.Field("ratio", result.Ratio);
        json.Field("multipliers", result.Multipliers);
        json.Field("exponents", result.Exponents);
        json.Field("states", result.States);
        json.WriteString("method", result.Method == FloquetMethod.Fourier ? "fourier" : "monodromy");
        if (result.Cycle is { } orbit)
        {
            json.Field("state", orbit.States.Select(state => (state.Name, state.Values[0])));
        }
        else
        {
            json.Field("other_growth_rate", result.OtherGrowthRate);
            json.Field("approximations", result.Approximations);
        }

        json.Field("remarks", result.Remarks.AddRange(result.Warnings));
    }

    private static void WriteText(TextWriter text, FloquetResult result)
    {
        text.WriteLine($"Period: {result.Period.Show()}");
        if (result.Cycle is null)
        {
            text.WriteLine($"Floquet ratio: {Multiplier(result.GrowthRate, result.Ratio)}");
            text.WriteLine($"Growth rate: {result.GrowthRate.Show()}");
        }

        Array.ForEach([.. result.Remarks], text.WriteLine);
        text.WriteLine();
        IEnumerable<string[]> rows =
            result.Exponents.Zip(result.Multipliers, (e, m) => new[] { Multiplier(e, m), e.Show() });
        text.Table([["multiplier", "exponent"], .. rows], most: 30);
        if (result.Cycle is { } orbit)
        {
            text.WriteLine();
            rows = orbit.States.Select(one => new[] { one.Name, one.Values.Min().Show(3), one.Values.Max().Show(3) });
            text.Table([["state", "from", "to"], .. rows], most: 30);
        }

        if (!result.Approximations.IsEmpty)
        {
            text.WriteLine();
            text.WriteLine("Approximations of the growth rate (good when the rates are slow beside the rhythm)");
            rows = Orders.Zip(result.Approximations, (order, rate) => new[] { order, rate.Show() });
            text.Table([.. rows, ["exact", result.GrowthRate.Show()]]);
        }

        string Multiplier(Complex exponent, Complex value) =>
            double.IsNormal(value.Magnitude) || !double.IsFinite(exponent.Real)
                ? value.Show()
                : $"exp({(exponent * result.Period).Show()})";
    }
}
