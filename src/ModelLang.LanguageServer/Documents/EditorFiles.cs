using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text;
using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Documents;

/// <summary>The files of one compilation: open documents first, then the disk. It notes what was asked for.</summary>
internal sealed class EditorFiles(ImmutableDictionary<string, Document> open, GuardedDisk disk) : IFileReader
{
    // The stamp is null for an open document.
    private readonly ConcurrentDictionary<string, (long, DateTime)?> asked = new(FilePaths.Comparer);

    public static ImmutableDictionary<string, Document> NoneOpen { get; } =
        ImmutableDictionary.Create<string, Document>(FilePaths.Comparer);

    /// <summary>The open documents by path.</summary>
    public ImmutableDictionary<string, Document> Open => open;

    public GuardedDisk Disk => disk;

    public byte[] Read(string path)
    {
        path = FilePaths.Normalize(path);
        if (open.TryGetValue(path, out Document? document))
        {
            asked[path] = null;

            // This mark is taken for no other encoding, whatever follows it, so offsets stay the editor's.
            return Encoding.BigEndianUnicode.GetBytes('\uFEFF' + document.Text.Content);
        }

        asked.TryAdd(path, disk.Stamp(path));
        return disk.Read(path);
    }

    public bool Uses(string path) => asked.ContainsKey(path);

    public bool ChangedOnDisk() => asked.Any(file => file.Value is { } stamp && stamp != disk.Stamp(file.Key));
}
