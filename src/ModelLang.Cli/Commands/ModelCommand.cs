using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Engine;
using ModelLang.Reporting.Drawing;
using ModelLang.Reporting.Plots;

namespace ModelLang.Cli.Commands;

/// <summary>A command that asks something about one model, with the arguments that all of them take.</summary>
internal abstract class ModelCommand : Command
{
    private readonly Argument<string> file =
        new("MODEL") { Description = "A .model file, or a DLL that 'build' made." };
    private readonly SetFlag set = new();
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };
    private readonly Option<string?> output = FlagValues.Flag("--out", "FILE", "Write the result to a file.");
    private readonly Option<bool> watch = new("--watch") { Description = "Do it again each time a file is saved." };
    private readonly Watcher files = new();
    private Option<string?>? plot;

    protected ModelCommand(Terminal terminal, string name, string description, bool takesOut = true)
        : base(name, description)
    {
        Terminal = terminal;
        Add(file);
        Add(set);
        Add(json);
        Add(watch);
        if (takesOut)
        {
            Add(output);
        }

        SetAction(parsed =>
        {
            Parsed = parsed;
            CheckDestinations();
            return parsed.GetValue(watch) ? files.Repeat(terminal, Execute) : Execute();
        });
    }

    protected Terminal Terminal { get; }

    protected ParseResult Parsed { get; private set; } = null!;

    protected bool WantsJson => Parsed.GetValue(json);

    protected bool WantsPlot => PlotPath is not null;

    protected string ModelPath => Parsed.GetRequiredValue(file);

    /// <summary>The file that <c>--out</c> names, if any.</summary>
    protected string? OutPath => Options.Contains(output) ? Parsed.GetValue(output) : null;

    private string? PlotPath => plot is null ? null : Parsed.GetValue(plot);

    /// <summary>Does the work and returns the exit status. To fail, throw; see <see cref="Failures"/>.</summary>
    protected abstract int Execute();

    /// <summary>Gives the command a <c>--plot</c> flag. Its help reads "Draw <paramref name="subject"/>."</summary>
    protected void AddPlot(string subject) => Add(plot = FlagValues.Flag("--plot", "FILE.svg|png", $"Draw {subject}."));

    /// <summary>Compiles the model's text and prints its warnings.</summary>
    protected Workspace Open()
    {
        var workspace =
            Workspace.Open(ModelPath, set.Read(Parsed, files.Read), files, Terminal.Cache, Terminal.Cancellation);
        Terminal.Report(workspace.Warnings);
        foreach (string path in files.Paths)
        {
            Protect(path);
        }

        return workspace;
    }

    /// <summary>Reads a file that a flag names. It is watched, and never overwritten.</summary>
    protected byte[] ReadInput(string path)
    {
        Protect(path);
        return files.Read(path);
    }

    /// <summary>Refuses to write the result over a file that the command reads.</summary>
    protected void Protect(string input)
    {
        if (OutPath is string path && Path.GetFullPath(input) == Path.GetFullPath(path))
        {
            throw new UsageException($"--out would overwrite '{path}', which this command reads; name another file");
        }
    }

    /// <summary>Writes the result to standard output, or whole or not at all to the file of <c>--out</c>.</summary>
    protected void Write(Action<Stream> write)
    {
        if (OutPath is string path)
        {
            AtomicFile.Write(path, write);
        }
        else
        {
            write(Terminal.Out);
        }
    }

    /// <summary>Writes the result for a person, or as JSON when that is asked for.</summary>
    protected void Write(Action<TextWriter> text, Action<Utf8JsonWriter> fields) => Write(stream =>
    {
        if (WantsJson)
        {
            Json.Write(stream, fields);
            return;
        }

        using StreamWriter writer = Terminal.TextOn(stream);
        text(writer);
    });

    /// <summary>Makes the figure and writes it, if <c>--plot</c> asks for one.</summary>
    protected void Draw(Func<Figure> figure)
    {
        if (PlotPath is string path)
        {
            AtomicFile.Write(path, stream => FigureWriter.Write(figure(), path, stream));
        }
    }

    // A slip in a file's name should show before the computation, not after it.
    private void CheckDestinations()
    {
        if (PlotPath is string picture && (!FigureWriter.CanWrite(picture) || picture == OutPath))
        {
            throw new UsageException($"--plot needs a file of its own that ends in .svg or .png, not '{picture}'");
        }

        foreach (string? path in new[] { OutPath, PlotPath })
        {
            if (path is not null)
            {
                AtomicFile.CheckPlace(path);
            }
        }
    }
}
