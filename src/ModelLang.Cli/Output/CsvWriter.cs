using System.Buffers;

namespace ModelLang.Cli.Output;

/// <summary>Writes rows of numbers under a header, a stretch at a time. Disposing it writes the last stretch.</summary>
internal sealed class CsvWriter : IDisposable
{
    private const int Stretch = 1 << 15;

    private readonly ArrayBufferWriter<byte> buffer = new(2 * Stretch);
    private readonly Stream stream;

    public CsvWriter(Stream stream, IEnumerable<string> names)
    {
        this.stream = stream;
        buffer.Write(HeaderOf(names));
    }

    public static byte[] HeaderOf(IEnumerable<string> names) =>
        Terminal.Utf8.GetBytes(string.Join(',', names.Select(Quoted)) + "\n");

    public void Row(double first, ReadOnlySpan<double> rest)
    {
        Span<byte> line = buffer.GetSpan((rest.Length + 1) * (NumberBytes.Longest + 1));
        int length = NumberBytes.Write(first, line);
        foreach (double value in rest)
        {
            line[length++] = (byte)',';
            length += NumberBytes.Write(value, line[length..]);
        }

        line[length] = (byte)'\n';
        buffer.Advance(length + 1);
        if (buffer.WrittenCount > Stretch)
        {
            Flush();
        }
    }

    public void Dispose() => Flush();

    private static string Quoted(string name) =>
        name.AsSpan().ContainsAny(",\"\r\n") ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;

    private void Flush()
    {
        ReadOnlySpan<byte> text = buffer.WrittenSpan;
        buffer.ResetWrittenCount();
        stream.Write(text);
    }
}
