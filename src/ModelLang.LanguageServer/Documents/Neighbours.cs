using ModelLang.Compiler;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Data;

namespace ModelLang.LanguageServer.Documents;

/// <summary>
/// Finds the models that share a file with a document, among those open, beside it and in the workspace.
/// </summary>
internal sealed class Neighbours(IReadOnlyList<string> roots)
{
    private const int Depth = 12;

    /// <summary>The document's own compilation comes first.</summary>
    public List<Compilation> Of(Snapshot snapshot, CancellationToken cancellation)
    {
        var files = new EditorFiles(snapshot.Files.Open, snapshot.Files.Disk);
        var shared = Paths(snapshot.Compilation.Trees).ToHashSet(FilePaths.Comparer);
        IEnumerable<string> onDisk = roots.SelectMany(root => files.Disk.Models(root, Depth))
            .Concat(shared.SelectMany(path => files.Disk.Models(Path.GetDirectoryName(path) ?? "", depth: 0)));
        List<Compilation> found = [snapshot.Compilation];
        foreach (string path in files.Open.Keys.Concat(onDisk.Select(FilePaths.Normalize))
            .Except([snapshot.Document.Path], FilePaths.Comparer))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                if (TextDecoder.Decode(files.Read(path)).Contains("import", StringComparison.Ordinal)
                    && shared.Overlaps(Paths(new SourceSet(path, files, new Problems(), cancellation).Trees)))
                {
                    found.Add(Snapshot.Compile(path, files, cancellation));
                }
            }
            catch (IOException)
            {
                // What cannot be read cannot be edited either.
            }
        }

        return found;
    }

    /// <summary>Tells a place from others across compilations, each of which has its own copy of a text.</summary>
    public static string KeyOf(SourceSpan span)
    {
        string path = FilePaths.Normalize(span.Source.Path);
        return $"{(OperatingSystem.IsLinux() ? path : path.ToUpperInvariant())}:{span.Start:D10}";
    }

    private static IEnumerable<string> Paths(IEnumerable<SyntaxTree> trees) => trees
        .Where(tree => !StandardLibrary.Holds(tree.Source)).Select(tree => FilePaths.Normalize(tree.Source.Path));
}
