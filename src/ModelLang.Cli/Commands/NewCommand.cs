using System.Collections.Immutable;
using System.CommandLine;
using ModelLang.Cli.Output;
using ModelLang.Engine.Samples;

namespace ModelLang.Cli.Commands;

internal sealed class NewCommand : Command
{
    private readonly Argument<string?> name = new("SAMPLE")
    {
        Description = "A sample such as seir. Leave it out to list them all.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> folder = new("--out", "-o")
    {
        HelpName = "FOLDER",
        Description = "Where to write. Default: here.",
    };

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };

    public NewCommand(Terminal terminal)
        : base("new", "Start a model file from a sample, with any data that it needs.")
    {
        Add(name);
        Add(folder);
        Add(json);
        SetAction(parsed =>
        {
            if (parsed.GetValue(name) is string wanted)
            {
                Create(terminal, SampleLibrary.Find(wanted), parsed.GetValue(folder) ?? "", parsed.GetValue(json));
            }
            else if (parsed.GetValue(json))
            {
                ListAsJson(terminal.Out);
            }
            else
            {
                List(terminal);
            }
        });
    }

    private static void Create(Terminal terminal, Sample sample, string folder, bool asJson)
    {
        ImmutableArray<string> written = sample.WriteTo(folder);
        if (asJson)
        {
            Json.Write(terminal.Out, json => json.Field("files", written));
            return;
        }

        using TextWriter text = terminal.OpenText();
        text.WriteLine($"Wrote {string.Join(" and ", written)}. {(folder == "" ? "Try" : "In that folder, try")}:");
        text.WriteLine($"  {sample.Suggestion}");
    }

    private static void List(Terminal terminal)
    {
        using TextWriter text = terminal.OpenText();
        text.WriteLine("'modellang new NAME' writes one of these samples to NAME.model.");
        foreach (IGrouping<string, Sample> subject in SampleLibrary.All.GroupBy(sample => sample.Subject))
        {
            // The source of each model is in its file; here it would only make the lines wrap.
            text.WriteLine($"\n{subject.Key}");
            text.Table(subject.Select(sample => (string[])[sample.Name, sample.Summary.Split(" (")[0].TrimEnd('.')]));
        }
    }

    private static void ListAsJson(Stream stream) => Json.Write(stream, json =>
        json.Field("samples", SampleLibrary.All, sample =>
        {
            json.WriteStartObject();
            json.WriteString("name", sample.Name);
            json.WriteString("subject", sample.Subject);
            json.WriteString("summary", sample.Summary);
            json.WriteString("try", sample.Suggestion);
            json.WriteEndObject();
        }));
}
