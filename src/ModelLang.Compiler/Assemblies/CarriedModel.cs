using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Assemblies;

/// <summary>
/// The model that a DLL carries as a resource: its files, and the values it was built with. Commands compile
/// it afresh, so they never run a DLL's code, and a DLL outlives the release that made it.
/// </summary>
/// <param name="Files">The model's own file first. Paths are relative to its folder, with forward slashes.</param>
/// <param name="Settings">What <c>--set</c> gave at build time.</param>
internal sealed record CarriedModel(
    ImmutableArray<(string Path, byte[] Bytes)> Files, ImmutableArray<(string Name, double Value)> Settings)
        : IFileReader
{
    public const string ResourceName = "ModelLang.model.json";
    public const int FormatVersion = 1;

    public string MainPath => Files[0].Path;

    /// <summary>Packs the files that a compilation read, the model's own first.</summary>
    public static CarriedModel Of(
        IReadOnlyList<(string Path, byte[] Bytes)> files, IEnumerable<(string, double)> settings)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(files[0].Path))!;
        return new([.. files.Select(file => (Path.GetRelativePath(folder, file.Path).Replace('\\', '/'), file.Bytes))],
            [.. settings]);
    }

    public static bool IsDll(string path, byte[] bytes) =>
        path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            || (bytes is [(byte)'M', (byte)'Z', ..] && bytes.Contains((byte)0));

    /// <exception cref="IOException">The bytes are no model DLL, or one of a later format.</exception>
    public static CarriedModel Extract(string path, byte[] image)
    {
        try
        {
            using var json = JsonDocument.Parse(ReadResource(image));
            JsonElement root = json.RootElement;
            int format = root.GetProperty("format").GetInt32();
            if (format > FormatVersion)
            {
                throw new IOException(
                    $"'{path}' was built by a later ModelLang (format {format}); update the tool to open it");
            }

            var model = new CarriedModel(
                [.. root.GetProperty("files").EnumerateObject()
                    .Select(file => (file.Name, file.Value.GetBytesFromBase64()))],
                [.. root.GetProperty("settings").EnumerateObject().Select(set => (set.Name, set.Value.GetDouble()))]);
            return model.Files.IsEmpty ? throw new FormatException() : model;
        }
        catch (Exception problem) when (problem is BadImageFormatException or InvalidOperationException or JsonException
            or KeyNotFoundException or FormatException or ArgumentException or OverflowException)
        {
            throw new IOException(
                $"'{path}' is not a model DLL, or is damaged; 'modellang build' makes one from a .model file");
        }
    }

    public byte[] Read(string path)
    {
        // A path that was written in full no longer leads anywhere, so its file name decides.
        byte[][] found =
            [.. Files.Where(file => Path.GetFullPath(file.Path) == Path.GetFullPath(path)).Select(file => file.Bytes)];
        found = found.Length > 0 ? found
            : [.. Files.Where(file => Path.GetFileName(file.Path) == Path.GetFileName(path))
                .Select(file => file.Bytes)];
        return found.Length == 1 ? found[0] : throw new IOException($"the DLL does not carry '{path}'");
    }

    public byte[] Serialize()
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            json.WriteNumber("format", FormatVersion);
            json.WriteStartObject("files");
            foreach ((string path, byte[] bytes) in Files.DistinctBy(file => file.Path))
            {
                json.WriteBase64String(path, bytes);
            }

            json.WriteEndObject();
            json.WriteStartObject("settings");
            foreach ((string name, double value) in Settings)
            {
                json.WriteNumber(name, value);
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        return stream.ToArray();
    }

    private static byte[] ReadResource(byte[] image)
    {
        using var file = new PEReader(new MemoryStream(image));
        MetadataReader metadata = file.GetMetadataReader();
        ManifestResource resource = metadata.ManifestResources.Select(metadata.GetManifestResource)
            .First(candidate => metadata.StringComparer.Equals(candidate.Name, ResourceName));
        BlobReader reader =
            file.GetSectionData(file.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress).GetReader();
        reader.Offset = checked((int)resource.Offset);
        return reader.ReadBytes(reader.ReadInt32());
    }
}
