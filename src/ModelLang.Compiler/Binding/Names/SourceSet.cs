using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Data;

namespace ModelLang.Compiler.Binding;

/// <summary>A model's file and all that it imports or reads, each once.</summary>
internal sealed class SourceSet
{
    private readonly IFileReader reader;
    private readonly Problems problems;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<string, byte[]> contents = [];
    private readonly HashSet<string> imported = [];
    private readonly List<string> importing = [];
    private readonly HashSet<SourceText> standard = [];

    public SourceSet(string path, IFileReader reader, Problems problems, CancellationToken cancellation)
    {
        (this.reader, this.problems, this.cancellation) = (reader, problems, cancellation);
        byte[] bytes = reader.Read(path);
        Files.Add((path, bytes));
        AddFile(path, bytes);
    }

    public List<SyntaxTree> Trees { get; } = [];

    public List<(string Path, byte[] Bytes)> Files { get; } = [];

    /// <summary>In file order, with an imported file's statements where it is first imported.</summary>
    public List<StatementSyntax> Statements { get; } = [];

    public SourceText Main => Trees[0].Source;

    /// <summary>An import failed, so an unknown name may be no fault of its own.</summary>
    public bool IsIncomplete { get; private set; }

    public bool IsStandard(SourceText source) => standard.Contains(source);

    /// <summary>Reads a file, relative to the one that names it.</summary>
    public (string Path, byte[] Bytes)? Read(StringSyntax name)
    {
        if (string.IsNullOrWhiteSpace(name.Value))
        {
            problems.Add(NameRules.Unreadable, name.Span, "The file's name is empty. Write it between the quotes.");
            return null;
        }

        string path = Path.Combine(Path.GetDirectoryName(name.Span.Source.Path) ?? "", name.Value.Replace('\\', '/'));
        try
        {
            // The reader sees the path first: on Windows, even making a network path absolute can contact its host.
            if (!contents.TryGetValue(path, out byte[]? bytes))
            {
                contents[path] = bytes = reader.Read(path);
                Files.Add((path, bytes));
            }

            return (path, bytes);
        }
        catch (IOException failure)
        {
            problems.Add(NameRules.Unreadable, name.Span, $"This file cannot be read: {failure.Message.TrimEnd('.')}. "
                + (StandardLibrary.Modules.Contains(name.Value)
                    ? $"For the standard module, write import {name.Value} without quotes."
                    : "A path starts from the folder of the file that names it."));
            return null;
        }
    }

    private void AddFile(string path, byte[] bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        imported.Add(Path.GetFullPath(path));
        importing.Add(Path.GetFullPath(path));
        Add(Parser.Parse(new SourceText(path, TextDecoder.Decode(bytes))));
        importing.RemoveAt(importing.Count - 1);
    }

    private void Add(SyntaxTree tree)
    {
        Trees.Add(tree);
        foreach (StatementSyntax statement in tree.Statements)
        {
            Statements.Add(statement);
            IsIncomplete |= statement is BrokenStatement broken && (broken.Span.Start == broken.Span.End
                || broken.Span.Text.StartsWith("import", StringComparison.Ordinal));
            foreach (ExpressionSyntax target in (statement as ImportStatement)?.Targets ?? [])
            {
                bool found = target is StringSyntax file ? Import(file) : Import((NameSyntax)target);
                IsIncomplete |= !found;
            }
        }
    }

    private bool Import(NameSyntax module)
    {
        if (StandardLibrary.Find(module.Name) is not { } tree)
        {
            string? near = Spelling.Closest(module.Name, StandardLibrary.Modules)
                ?? StandardLibrary.ModuleOf(module.Name);
            string advice = near is not null ? $"Did you mean '{near}'?"
                : $"The modules are {string.Join(", ", StandardLibrary.Modules)}. "
                + $"For a file of your own, write import \"{module.Name}.model\".";
            problems.Add(NameRules.Unreadable, module.Span, $"There is no module '{module.Name}'. {advice}", near);
            return false;
        }

        if (standard.Add(tree.Source))
        {
            Add(tree);
        }

        return true;
    }

    private bool Import(StringSyntax name)
    {
        if (Trees.Count >= Limits.Files)
        {
            problems.Add(NameRules.TooLarge, name.Span, $"A model may import {Limits.Files} files. Join some of them.");
            return false;
        }

        if (Read(name) is not var (path, bytes))
        {
            return false;
        }

        string full = Path.GetFullPath(path);
        if (importing.Contains(full))
        {
            var cycle = importing.SkipWhile(other => other != full).Append(full).Select(Path.GetFileName);
            problems.Add(NameRules.ImportCycle, name.Span, "These files import each other: "
                + $"{string.Join(" -> ", cycle)}. Remove this import, or move what they share into a file of its own.");
        }
        else if (!imported.Contains(full))
        {
            AddFile(path, bytes);
        }

        return true;
    }
}
