using System.Collections.Immutable;
using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Engine;

namespace ModelLang.Cli.Commands;

internal sealed class CheckCommand : Command
{
    private readonly Argument<string[]> files =
        new("MODEL") { Description = "The files to check.", Arity = ArgumentArity.OneOrMore };
    private readonly SetFlag set = new();
    private readonly Option<bool> json = new("--json") { Description = "Also print the findings as one JSON object." };
    private readonly Terminal terminal;

    public CheckCommand(Terminal terminal)
        : base("check", "Report every error and warning in models, without running them.")
    {
        this.terminal = terminal;
        Add(files);
        Add(set);
        Add(json);
        SetAction(Execute);
    }

    private static void Write(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        SourceSpan span = diagnostic.Span;
        json.WriteStartObject();
        json.WriteString("file", span.Source.Path);
        foreach ((string prefix, int offset) in new[] { ("", span.Start), ("end_", span.End) })
        {
            (int line, int column) = span.Source.Locate(offset);
            json.WriteNumber(prefix + "line", line + 1);
            json.WriteNumber(prefix + "column", column + 1);
        }

        json.WriteString("severity", diagnostic.IsError ? "error" : "warning");
        json.WriteString("code", diagnostic.Rule.Code);
        json.WriteString("message", diagnostic.Message);
        json.WriteEndObject();
    }

    private int Execute(ParseResult parsed)
    {
        var found = new List<Diagnostic>();
        int status = ExitStatus.Done;
        foreach (string path in parsed.GetRequiredValue(files))
        {
            status = Math.Max(status, Failures.Guard(terminal, () =>
            {
                ImmutableArray<Diagnostic> diagnostics = Diagnose(path, set.Read(parsed));
                terminal.Report(diagnostics);
                found.AddRange(diagnostics);
                return diagnostics.Any(diagnostic => diagnostic.IsError) ? ExitStatus.Failed : ExitStatus.Done;
            }));
        }

        if (parsed.GetValue(json))
        {
            Json.Write(
                terminal.Out, fields => fields.Field("diagnostics", found, diagnostic => Write(fields, diagnostic)));
        }
        else if (status == ExitStatus.Done && terminal.IsWatched())
        {
            terminal.Error.WriteLine("No errors.");
        }

        return status;
    }

    private ImmutableArray<Diagnostic> Diagnose(string path, (string, double)[] given)
    {
        try
        {
            var workspace = Workspace.Open(path, given, DiskReader.Instance, terminal.Cache, terminal.Cancellation);

            // Expanding the stays can find errors of its own.
            _ = workspace.Runnable;
            return workspace.Compilation.Diagnostics;
        }
        catch (ModelException problem)
        {
            return problem.Diagnostics;
        }
    }
}
