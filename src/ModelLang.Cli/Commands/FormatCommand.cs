using System.CommandLine;
using System.Text;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Data;

namespace ModelLang.Cli.Commands;

internal sealed class FormatCommand : Command
{
    private const string StandardInput = "-";

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "Models, or folders to search for them. '-' reads standard input and prints the result.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> check = new("--check")
    {
        Description = "Change nothing: list the files that are not formatted, and exit with 1 if there are any.",
    };

    private readonly Terminal terminal;

    public FormatCommand(Terminal terminal)
        : base("fmt", "Tidy the spacing of models in place, and list those that changed.")
    {
        this.terminal = terminal;
        Add(paths);
        Add(check);
        SetAction(parsed => parsed.GetRequiredValue(paths).SelectMany(Models)
            .TakeWhile(_ => !terminal.Cancellation.IsCancellationRequested)
            .Select(path => Failures.Guard(terminal, () => Format(path, parsed.GetValue(check))))
            .DefaultIfEmpty().Max());
    }

    private static byte[] ReadInput()
    {
        using var content = new MemoryStream();
        using Stream input = Console.OpenStandardInput();
        input.CopyTo(content);
        return content.ToArray();
    }

    /// <summary>The encoding that gives the file's very bytes, so that saving changes nothing but spaces.</summary>
    private static Encoding EncodingOf(SourceText source, byte[] bytes) => new[]
    {
        Terminal.Utf8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode,
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    }.FirstOrDefault(encoding => Encode(source.Content, encoding).AsSpan().SequenceEqual(bytes))
        ?? throw new IOException($"'{source.Path}' cannot be written back in its encoding; save it as UTF-8 first");

    private static byte[] Encode(string text, Encoding encoding) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    private string[] Models(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.System | FileAttributes.ReparsePoint,
        };
        string[] found = [.. Directory.EnumerateFiles(path, "*.model", search).Order(StringComparer.Ordinal)];
        if (found.Length == 0)
        {
            terminal.Warn($"there is no .model file in '{path}'");
        }

        return found;
    }

    private int Format(string path, bool onlyCheck)
    {
        byte[] bytes = path == StandardInput ? ReadInput() : DiskReader.Instance.Read(path);
        if (CarriedModel.IsDll(path, bytes))
        {
            throw new IOException($"'{path}' is a DLL; format the .model file that it was built from");
        }

        Parser.CheckLength(path, bytes);
        var source = new SourceText(path, TextDecoder.Decode(bytes));
        if (Parser.Parse(source).Diagnostics is { IsEmpty: false } errors)
        {
            throw new ModelException(errors);
        }

        string formatted = Formatter.Format(source);
        if (path == StandardInput && !onlyCheck)
        {
            terminal.Out.Write(Encode(formatted, EncodingOf(source, bytes)));
            return ExitStatus.Done;
        }

        if (formatted == source.Content)
        {
            return ExitStatus.Done;
        }

        if (!onlyCheck)
        {
            byte[] encoded = Encode(formatted, EncodingOf(source, bytes));
            AtomicFile.Write(path, stream => stream.Write(encoded));
        }

        using TextWriter text = terminal.OpenText();
        text.WriteLine(path);
        return onlyCheck ? ExitStatus.Failed : ExitStatus.Done;
    }
}
