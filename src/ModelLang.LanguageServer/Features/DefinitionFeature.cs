using System.Text;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class DefinitionFeature
{
    // A user without a cache gets a folder that nobody else can write to.
    private static readonly Lazy<string> Spare = new(() => Directory.CreateTempSubdirectory("modellang").FullName);

    public static Location? Answer(Snapshot snapshot, int offset, CompileCache cache)
    {
        ExpressionSyntax? import = (snapshot.StatementAt(offset) as ImportStatement)?.Targets
            .FirstOrDefault(target => target.Span.Start <= offset && offset <= target.Span.End);
        SourceSpan? target = import is not null && Imported(snapshot, import) is { } file
            ? new SourceSpan(file, 0, 0)
            : snapshot.Names.Of(snapshot.WordAt(offset))?.Span;
        return target is not { } span ? null
            : Locate(snapshot, span) ?? new Location(FilePaths.ToUri(Unpack(span.Source, cache)), TextRange.Of(span));
    }

    /// <summary>Null for a place in the standard library.</summary>
    public static Location? Locate(Snapshot snapshot, SourceSpan span) =>
        StandardLibrary.Holds(span.Source) ? null : new Location(snapshot.UriOf(span.Source), TextRange.Of(span));

    /// <summary>The text that an import of the document names, if it was found.</summary>
    public static SourceText? Imported(Snapshot snapshot, ExpressionSyntax target)
    {
        if (target is not StringSyntax file)
        {
            return StandardLibrary.Find(((NameSyntax)target).Name)?.Source;
        }

        string folder = Path.GetDirectoryName(snapshot.Source.Path) ?? "";
        string path = FilePaths.Normalize(Path.Combine(folder, file.Value.Replace('\\', '/')));
        return snapshot.Compilation.Trees.Select(tree => tree.Source)
            .FirstOrDefault(source => FilePaths.Comparer.Equals(FilePaths.Normalize(source.Path), path));
    }

    /// <summary>A standard module lives inside the tool, and every editor can open a file: so it gets a copy.</summary>
    private static string Unpack(SourceText module, CompileCache cache)
    {
        try
        {
            return Copy(module, cache.Folder ?? Spare.Value);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return Copy(module, Spare.Value);
        }
    }

    private static string Copy(SourceText module, string folder)
    {
        var copy = new FileInfo(Path.Combine(folder, module.Path));
        if (copy.Exists && File.ReadAllText(copy.FullName) == module.Content)
        {
            return copy.FullName;
        }

        copy.Directory!.Create();
        if (copy.Exists)
        {
            copy.IsReadOnly = false;
        }

        AtomicFile.Write(copy.FullName, stream => stream.Write(Encoding.UTF8.GetBytes(module.Content)));
        File.SetAttributes(copy.FullName, FileAttributes.ReadOnly);
        return copy.FullName;
    }
}
