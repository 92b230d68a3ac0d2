using System.Text;
using ModelLang.Compiler.Text;
using ModelLang.Data;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Assemblies;

/// <summary>
/// Leads from a model's files straight to its compiled code, so that a repeated run neither parses nor binds.
/// An entry holds every file whole, and counts only while each still has those bytes.
/// </summary>
internal sealed class RunnerShortcut(CompileCache cache, string path, byte[] bytes)
{
    private const int MostBytes = 16 << 20;

    private static readonly string Compiler = $"{typeof(Compilation).Module.ModuleVersionId} "
        + $"{typeof(Expr).Module.ModuleVersionId} {typeof(Table).Module.ModuleVersionId}";

    private byte[] Key => [.. Encoding.UTF8.GetBytes($"{Compiler}\n{path}\0{bytes.Length}\0"), .. bytes];

    /// <summary>
    /// The DLL and the names of the constants, if the files and the constants that are set are the same.
    /// </summary>
    public (byte[] Image, string[] Constants)? Find(IFileReader files, IReadOnlyDictionary<string, double> given)
    {
        if (cache.Find(Key) is not byte[] entry)
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(entry));
        string[] constants = new string[reader.ReadInt32()];
        for (int i = 0; i < constants.Length; i++)
        {
            constants[i] = reader.ReadString();
            if (reader.ReadInt64() != Bits(given, constants[i]))
            {
                return null;
            }
        }

        for (int count = reader.ReadInt32(); count > 0; count--)
        {
            if (!IsUnchanged(files, reader.ReadString(), reader.ReadBytes(reader.ReadInt32())))
            {
                return null;
            }
        }

        return (reader.ReadBytes(entry.Length), constants);
    }

    /// <summary>A model is not kept if it has warnings to show on every run.</summary>
    public void Keep(Compilation compilation, IReadOnlyDictionary<string, double> given, byte[] image)
    {
        if (!compilation.Diagnostics.IsEmpty || compilation.Files.Sum(file => (long)file.Bytes.Length) > MostBytes)
        {
            return;
        }

        using var entry = new MemoryStream();
        using var writer = new BinaryWriter(entry);
        writer.Write(compilation.Constants.Count);
        foreach (string name in compilation.Constants.Keys)
        {
            writer.Write(name);
            writer.Write(Bits(given, name));
        }

        writer.Write(compilation.Files.Length - 1);
        foreach ((string name, byte[] content) in compilation.Files[1..])
        {
            writer.Write(name);
            writer.Write(content.Length);
            writer.Write(content);
        }

        writer.Write(image);
        cache.Keep(Key, entry.ToArray());
    }

    // No value that a user can give has every bit set.
    private static long Bits(IReadOnlyDictionary<string, double> given, string name) =>
        given.TryGetValue(name, out double value) ? BitConverter.DoubleToInt64Bits(value) : -1;

    private static bool IsUnchanged(IFileReader files, string path, byte[] before)
    {
        try
        {
            return files.Read(path).AsSpan().SequenceEqual(before);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
