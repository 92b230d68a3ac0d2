using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Sbml;
using ModelLang.Sbml.Exporting;

namespace ModelLang.Cli.Commands;

internal sealed class ExportCommand : ModelCommand
{
    private readonly Option<string?> format =
        FlagValues.Flag("--format", "sbml", "The format to write. Default: sbml, which is SBML level 3 version 2.");

    public ExportCommand(Terminal terminal)
        : base(terminal, "export", "Convert a model to SBML, for other tools and for BioModels.") => Add(format);

    protected override int Execute()
    {
        if (Parsed.GetValue(format) is { } asked && !asked.Equals("sbml", StringComparison.OrdinalIgnoreCase))
        {
            throw new UsageException(
                $"--format can only be sbml, not '{asked}'; 'derive --format latex' prints equations");
        }

        Conversion sbml = SbmlExporter.Export(Open(), Terminal.Cancellation);
        Terminal.Report(sbml.Warnings);
        Write(text => text.Write(sbml.Text), json => json.WriteString("sbml", sbml.Text));
        return ExitStatus.Done;
    }
}
