using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Deriving;

namespace ModelLang.Cli.Commands;

internal sealed class DeriveCommand : ModelCommand
{
    private const int MostDenseRows = 1000;

    private readonly Option<string?> format = FlagValues.Flag(
        "--format", "text|latex", "Print plain text (the default), or LaTeX for a paper that loads amsmath.");

    public DeriveCommand(Terminal terminal)
        : base(terminal, "derive", "Show a model's equations, its Jacobian, its conserved totals, and F and V.") =>
        Add(format);

    private enum Format
    {
        Text,
        Latex,
    }

    protected override int Execute()
    {
        bool isLatex = Parsed.Choice<Format>(format) == Format.Latex;
        if (isLatex && WantsJson)
        {
            throw new UsageException(
                "formulas in JSON are in the model language; give --json or --format latex, not both");
        }

        Workspace workspace = Open();
        DerivationResult result = WantsJson
            ? DerivationQuestion.Expanded(workspace, Terminal.Cancellation)
            : DerivationQuestion.Readable(workspace, Terminal.Cancellation);
        DerivationPage page = isLatex ? new LatexDerivationPage() : new TextDerivationPage();
        Write(text => page.Write(text, result), json => WriteJson(json, result));
        return ExitStatus.Done;
    }

    private static void WriteJson(Utf8JsonWriter json, DerivationResult result)
    {
        json.Field("states", result.States);
        json.WriteStartObject("equations");
        foreach ((string state, DerivedLine equation) in result.States.Zip(result.Equations))
        {
            json.WriteString(state, equation.Right.Text);
        }

        json.WriteEndObject();
        WriteSquare(json, "jacobian", result.Jacobian);
        if (result.Jacobian is { } jacobian)
        {
            json.Field("jacobian_entries", jacobian.Entries, entry =>
            {
                json.WriteStartObject();
                json.WriteString("equation", result.States[entry.Row]);
                json.WriteString("variable", jacobian.Columns[entry.Column].Text);
                json.WriteString("formula", entry.Value.Text);
                json.WriteEndObject();
            });
        }

        json.Field("jumps", result.Jumps, jump =>
        {
            json.WriteStartObject();
            json.WriteString("time", jump.Time.Text);
            json.WriteStartObject("values");
            foreach (DerivedLine change in jump.Changes)
            {
                json.WriteString(change.Left.Text, change.Right.Text);
            }

            json.WriteEndObject();
            json.WriteEndObject();
        });
        json.Field("conserved", result.Conserved.Select(total => total.Text));
        json.Field("infected", result.NewInfections?.Rows.Select(state => state.Text) ?? []);
        WriteSquare(json, "F", result.NewInfections);
        WriteSquare(json, result.IsDiscrete ? "T" : "V", result.Transitions);
        json.Field("remarks", result.Remarks);
    }

    private static void WriteSquare(Utf8JsonWriter json, string name, FormulaMatrix? matrix)
    {
        if (matrix is null || matrix.Rows.Length > MostDenseRows)
        {
            json.WriteNull(name);
            return;
        }

        IEnumerable<int> places = Enumerable.Range(0, matrix.Rows.Length);
        var entries = matrix.Entries.ToDictionary(entry => (entry.Row, entry.Column), entry => entry.Value.Text);
        json.Field(name, places, i =>
            json.Items(places, j => json.WriteStringValue(entries.GetValueOrDefault((i, j), "0"))));
    }
}
