using System.Buffers.Binary;
using System.Text;
using ModelLang.Compiler.Emit;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Compiler.Assemblies;

/// <summary>
/// Compiled models on disk. An entry holds its whole source and a checksum, so it can be neither stale nor
/// mistaken for another. The cache is only a shortcut: whatever goes wrong with it, the model is compiled afresh.
/// </summary>
internal sealed class CompileCache(string? folder)
{
    private const int MaxEntries = 1000;
    private const string Extension = ".compiled";

    /// <summary>The folder that <c>MODELLANG_CACHE</c> names, or else one of the user's own.</summary>
    public static CompileCache ForUser { get; } = new(UserFolder());

    public static CompileCache None { get; } = new(null);

    public string? Folder => folder;

    /// <summary>Is called when a model's text turns out to need compiling.</summary>
    public Action? OnMiss { get; init; }

    public byte[] GetOrCompile(ModelSource source)
    {
        byte[] key = Encoding.UTF8.GetBytes(source.Text + "\0");
        if (Find(key) is not byte[] image)
        {
            image = RoslynCompiler.Compile(source);
            Keep(key, image);
        }

        return image;
    }

    /// <summary>What was kept under a key, for this very runtime. No key may be the start of another.</summary>
    public byte[]? Find(byte[] key) => folder is null ? null : Attempt(() => Read(PathOf(key), key));

    public void Keep(byte[] key, byte[] content) =>
        _ = folder is null ? null : Attempt(() => Store(PathOf(key), key, content));

    private static string? UserFolder()
    {
        static string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        string? home = Variable("HOME");
        string? caches = OperatingSystem.IsWindows() ? Variable("LOCALAPPDATA")
            : Variable("XDG_CACHE_HOME")
                ?? (home is null ? null : Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"));
        return Variable("MODELLANG_CACHE") ?? (caches is null ? null : Path.Combine(caches, "modellang"));
    }

    private string PathOf(byte[] key) => Path.Combine(
        folder!, $"{typeof(CompiledModel).Module.ModuleVersionId:N}-{Checksum(key):x16}{Extension}");

    private static byte[]? Attempt(Func<byte[]?> action)
    {
        try
        {
            return action();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private static byte[]? Read(string path, byte[] key)
    {
        ReadOnlySpan<byte> entry = File.Exists(path) ? File.ReadAllBytes(path) : [];
        if (entry.Length < key.Length + sizeof(ulong) || !entry.StartsWith(key))
        {
            return null;
        }

        ReadOnlySpan<byte> image = entry[key.Length..^sizeof(ulong)];
        return Checksum(image) == BinaryPrimitives.ReadUInt64LittleEndian(entry[^sizeof(ulong)..]) ? image.ToArray()
            : null;
    }

    private static byte[] Store(string path, byte[] key, byte[] image)
    {
        byte[] entry = [.. key, .. image, .. new byte[sizeof(ulong)]];
        BinaryPrimitives.WriteUInt64LittleEndian(entry.AsSpan()[^sizeof(ulong)..], Checksum(image));
        DirectoryInfo directory = Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        AtomicFile.Write(path, stream => stream.Write(entry));

        FileInfo[] entries = directory.GetFiles("*" + Extension);
        if (entries.Length > MaxEntries)
        {
            foreach (FileInfo old in entries.OrderByDescending(file => file.LastWriteTimeUtc).Skip(MaxEntries / 2))
            {
                old.Delete();
            }
        }

        return entry;
    }

    // FNV-1a. A cryptographic hash would cost every run the time to load the platform's crypto library.
    public static ulong Checksum(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 14695981039346656037;
        foreach (byte b in bytes)
        {
            hash = (hash ^ b) * 1099511628211;
        }

        return hash;
    }
}
