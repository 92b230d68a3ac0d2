using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Text;
using ModelLang.Sbml;
using ModelLang.Sbml.Importing;

namespace ModelLang.Cli.Commands;

internal sealed class ImportCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "An SBML file, of level 2 or 3." };
    private readonly Option<string?> output = FlagValues.Flag("--out", "FILE", "Write the model to a file.");
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };
    private readonly Terminal terminal;

    public ImportCommand(Terminal terminal)
        : base("import", "Convert an SBML file to a model.")
    {
        this.terminal = terminal;
        Add(file);
        Add(output);
        Add(json);
        SetAction(Execute);
    }

    private void Execute(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(file);
        string? target = parsed.GetValue(output);
        if (target is not null && AtomicFile.CheckPlace(target).FullName == Path.GetFullPath(path == "" ? "." : path))
        {
            throw new UsageException($"--out would overwrite '{target}', which this command reads; name another file");
        }

        Conversion model = SbmlImporter.Import(path, DiskReader.Instance.Read(path));
        terminal.Report(model.Warnings);
        byte[] bytes = Terminal.Utf8.GetBytes(model.Text);
        if (target is not null)
        {
            AtomicFile.Write(target, stream => stream.Write(bytes));
        }

        if (parsed.GetValue(json))
        {
            Json.Write(terminal.Out, fields => fields.WriteString("model", model.Text));
        }
        else if (target is null)
        {
            terminal.Out.Write(bytes);
        }
    }
}
