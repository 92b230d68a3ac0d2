using System.CommandLine;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Cli.Commands;

internal sealed class ExplainCommand : Command
{
    private readonly Argument<string?> code = new("CODE")
    {
        Description = "A code such as ML2001. Leave it out to list them all.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };

    public ExplainCommand(Terminal terminal)
        : base("explain", "Say what the code of an error or warning means, and how to mend it.")
    {
        Add(code);
        Add(json);
        SetAction(parsed =>
        {
            DiagnosticRule? rule = parsed.GetValue(code) is string asked ? Find(asked) : null;
            if (parsed.GetValue(json))
            {
                WriteJson(terminal.Out, rule is null ? DiagnosticCatalog.All : [rule]);
                return;
            }

            using TextWriter text = terminal.OpenText();
            foreach (string line in rule is null ? DiagnosticCatalog.All.Select(Heading) : Describe(rule))
            {
                text.WriteLine(line);
            }
        });
    }

    private static DiagnosticRule Find(string code) =>
        DiagnosticCatalog.Find(code.Trim().ToUpperInvariant()) ?? DiagnosticCatalog.Find("ML" + code.Trim())
        ?? throw new UsageException($"there is no diagnostic '{code}'; 'modellang explain' lists them all");

    private static string Heading(DiagnosticRule rule) => $"{rule.Code}: {rule.Title}";

    private static IEnumerable<string> Describe(DiagnosticRule rule) =>
    [
        Heading(rule),
        "",
        .. rule.Explanation.Split('\n').Select(ResultParts.Wrap),
        .. Listing("This model has the problem:", rule.Example),
        .. Listing("And here it is mended:", rule.Mended),
    ];

    private static IEnumerable<string> Listing(string heading, string? model) =>
        model is null ? [] : ["", heading, "", .. model.Split('\n').Select(line => "    " + line)];

    private static void WriteJson(Stream stream, IEnumerable<DiagnosticRule> rules) => Json.Write(stream, json =>
        json.Field("rules", rules, rule =>
        {
            json.WriteStartObject();
            json.WriteString("code", rule.Code);
            json.WriteString("title", rule.Title);
            json.WriteString("explanation", rule.Explanation);
            json.WriteString("example", rule.Example);
            json.WriteString("mended", rule.Mended);
            json.WriteEndObject();
        }));
}
