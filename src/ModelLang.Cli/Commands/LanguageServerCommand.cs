using System.CommandLine;
using ModelLang.Cli.Output;
using ModelLang.LanguageServer;

namespace ModelLang.Cli.Commands;

internal sealed class LanguageServerCommand : Command
{
    public LanguageServerCommand(Terminal terminal)
        : base("lsp", "Serve an editor by the Language Server Protocol, on standard input and output.")
    {
        // Many editors pass this flag unasked.
        Add(new Option<bool>("--stdio") { Hidden = true });
        SetAction(_ => Serve(terminal));
    }

    private static int Serve(Terminal terminal)
    {
        if (!Console.IsInputRedirected)
        {
            terminal.Error.WriteLine(
                "This command is for an editor to start, and is now waiting for one. Ctrl+C ends it.");
        }

        // The connection closes its streams when it ends, so it must not share the terminal's.
        var (input, output) = (Console.OpenStandardInput(), Console.OpenStandardOutput());
        Task<bool> serving = Server.RunAsync(input, output, terminal.Cache, null, terminal.Cancellation);
        return serving.GetAwaiter().GetResult() ? ExitStatus.Done : ExitStatus.Failed;
    }
}
