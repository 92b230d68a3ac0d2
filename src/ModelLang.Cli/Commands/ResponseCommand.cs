using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Response;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class ResponseCommand : ModelCommand
{
    private readonly Option<string?> input = FlagValues.Flag("--input", "PARAMETER", "The parameter that fluctuates.");
    private readonly Option<string?> output = FlagValues.Flag(
        "--output", "NAME", "The state, let or output that responds.");
    private readonly Option<string?> omega = FlagValues.Flag("--omega", "A,B,C", "The angular frequencies to print.");

    public ResponseCommand(Terminal terminal)
        : base(
            terminal, "response", "Compute how fluctuations of a parameter pass to a state: gain, phase and cut-off.")
    {
        Add(input);
        Add(output);
        Add(omega);
        AddPlot("the Bode plot");
    }

    protected override int Execute()
    {
        string Required(Option<string?> flag) => Parsed.GetValue(flag)
            ?? throw new UsageException("name a parameter and what responds to it, as in --input K --output N");
        var request = new ResponseRequest(Required(input), Required(output))
        {
            Frequencies = Parsed.GetValue(omega) is string list ? [.. FlagValues.Numbers(list, omega.Name)] : [],
            WithCurve = WantsPlot,
        };
        ResponseResult result = ResponseQuestion.Answer(Open(), request, Terminal.Cancellation);
        Write(text => WriteText(text, result), json => WriteJson(json, result));
        Draw(() => ResponseFigures.Of(result));
        return ExitStatus.Done;
    }

    private static void WriteText(TextWriter text, ResponseResult result)
    {
        text.WriteLine($"Response of {result.Output} to {result.Input}, at the equilibrium "
            + Sentences.List([.. result.Equilibrium.Select(state => $"{state.Name} = {state.Value.Show()}")]));
        string Frequency(double omega, int digits = 8) =>
            omega > 0 ? $"omega = {omega.Show(digits)} (period {(2 * Math.PI / omega).Show(6)})" : "omega = 0";
        string where = double.IsFinite(result.Peak) ? $"at {Frequency(result.Peak, 6)}" : "as omega grows";
        text.Table(
        [
            ["filter", result.Filter],
            ["maximum gain", $"{result.MaxGain.Show()} {where}"],
            .. new[] { result.LowerCutoff, result.UpperCutoff }.OfType<double>()
                .Select(omega => (string[])["cut-off", Frequency(omega)]),
            .. result.Formula is not { } formula ? (string[][])[] :
            [
                [$"T({formula.Variable})", formula.Value.Text],
                ["", $"where {formula.Variable} = {(result.IsDiscrete ? "exp(i*omega)" : "i*omega")}"
                    + (formula.InParameters ? "" : ", and the states are at the equilibrium")],
            ],
        ]);
        text.WriteLine();
        text.Table(
            result.Points.Select(point => (string[])[point.Omega.Show(), point.Gain.Show(), point.Phase.Show()])
                .Prepend(["omega", "gain", "phase (radians)"]),
            most: int.MaxValue);
        text.Remarks(result.Remarks);
    }

    private static void WriteJson(Utf8JsonWriter json, ResponseResult result)
    {
        json.Field("max_gain", result.MaxGain);
        json.Field("peak", result.Peak);
        json.Field("cutoff", result.Cutoff);
        json.Field("lower_cutoff", result.LowerCutoff);
        json.WriteString("filter", result.Filter);
        json.Field("points", result.Points, point =>
            json.Named([("omega", point.Omega), ("gain", point.Gain), ("phase", point.Phase)]));
        json.WriteString("formula", result.Formula?.Value.Text);
        json.Field("equilibrium", result.Equilibrium);
        json.Field("remarks", result.Remarks);
    }
}
