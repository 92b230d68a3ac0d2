using System.Collections.Immutable;
using System.Text;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Engine.Samples;

/// <summary>A model from <c>samples/</c>.</summary>
/// <param name="Subject">Its folder.</param>
/// <param name="Name">Its file's name, without the extension.</param>
/// <param name="Text">The model. Its first line says what it is, and its last gives a command to try.</param>
/// <param name="Data">The data files beside it that it mentions.</param>
internal sealed record Sample(
    string Subject, string Name, string Text, ImmutableArray<(string Name, byte[] Bytes)> Data)
{
    public string Summary => Text.Split('\n')[0].TrimStart('#').Trim();

    public string Suggestion => Text.Split("# Try:")[^1].Trim();

    /// <summary>Writes the model and its data into a folder, replacing nothing, and returns their paths.</summary>
    /// <exception cref="IOException">A different file of the same name is there already.</exception>
    public ImmutableArray<string> WriteTo(string folder)
    {
        // Samples share data files, so a copy that is already there will do.
        (string Path, byte[] Bytes)[] files = [.. Data
            .Select(file => (Path: Path.Combine(folder, file.Name), file.Bytes))
            .Where(file => !File.Exists(file.Path) || new FileInfo(file.Path).Length != file.Bytes.Length
                || !File.ReadAllBytes(file.Path).SequenceEqual(file.Bytes))
            .Prepend((Path.Combine(folder, Name + ".model"), Encoding.UTF8.GetBytes(Text)))];
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is string taken)
        {
            throw new IOException($"'{taken}' exists already, so nothing was written; rename it, or use -o FOLDER");
        }

        Directory.CreateDirectory(Path.GetFullPath(Path.Combine(folder, ".")));
        foreach ((string path, byte[] bytes) in files)
        {
            using var stream = new FileStream(path, FileMode.CreateNew);
            stream.Write(bytes);
        }

        return [.. files.Select(file => file.Path)];
    }
}

/// <summary>The samples that the tool carries.</summary>
internal static class SampleLibrary
{
    private const string Prefix = "samples/", Extension = ".model";

    /// <summary>By subject, then by name.</summary>
    public static ImmutableArray<Sample> All { get; } = Load();

    /// <exception cref="UsageException">There is no such sample.</exception>
    public static Sample Find(string name)
    {
        string stem = Path.GetFileName(name.Trim()).ToLowerInvariant().Replace(Extension, "", StringComparison.Ordinal);
        return All.FirstOrDefault(sample => sample.Name == stem) ?? throw new UsageException(
            $"there is no sample '{name}'; "
            + (Spelling.Closest(stem, All.Select(sample => sample.Name)) is string near
                ? $"did you mean '{near}'? " : "")
            + "'modellang new' lists them");
    }

    private static ImmutableArray<Sample> Load()
    {
        // A build on Windows puts backslashes into the names.
        (string Subject, string File, byte[] Bytes)[] files = [..
            from resource in typeof(SampleLibrary).Assembly.GetManifestResourceNames()
            where resource.StartsWith(Prefix, StringComparison.Ordinal)
            let parts = resource.Split('/', '\\')
            select (parts[1], parts[^1], Read(resource))];
        return [.. (
            from model in files
            where model.File.EndsWith(Extension, StringComparison.Ordinal)
            let text = Encoding.UTF8.GetString(model.Bytes)
            let data = files.Where(file => file.Subject == model.Subject && file.File != model.File
                && !file.File.EndsWith(Extension, StringComparison.Ordinal)
                && text.Contains(file.File, StringComparison.Ordinal))
            select new Sample(
                model.Subject, model.File[..^Extension.Length], text, [.. data.Select(f => (f.File, f.Bytes))]))
            .OrderBy(sample => sample.Subject, StringComparer.Ordinal)
            .ThenBy(sample => sample.Name, StringComparer.Ordinal)];
    }

    private static byte[] Read(string resource)
    {
        using Stream stream = typeof(SampleLibrary).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
