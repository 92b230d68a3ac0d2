namespace ModelLang.Compiler.Text;

/// <summary>
/// Gives the same bytes each time it is asked for a file: a pipe can be read only once, and a file may change.
/// </summary>
internal sealed class ReadOnce(IFileReader files) : IFileReader
{
    private readonly Dictionary<string, byte[]> read = [];

    public byte[] Read(string path) =>
        read.TryGetValue(path, out byte[]? bytes) ? bytes : read[path] = files.Read(path);
}
