using System.CommandLine;
using ModelLang.Cli.Commands;
using ModelLang.Cli.Output;

namespace ModelLang.Cli;

internal static class CommandList
{
    /// <summary>In the order that help shows them.</summary>
    public static IEnumerable<Command> All(Terminal terminal) =>
    [
        new NewCommand(terminal),

        new CheckCommand(terminal),

        new RunCommand(terminal),

        new SweepCommand(terminal),

        new DeriveCommand(terminal),

        new R0Command(terminal),

        new FloquetCommand(terminal),

        new GrowthCommand(terminal),

        new MarkovCommand(terminal),

        new FitCommand(terminal),

        new EquilibriaCommand(terminal),

        new BifurcateCommand(terminal),

        new ResponseCommand(terminal),

        new ReportCommand(terminal),

        new BuildCommand(terminal),

        new ImportCommand(terminal),
        new ExportCommand(terminal),

        new FormatCommand(terminal),

        new LanguageServerCommand(terminal),

        new ExplainCommand(terminal),
    ];
}
