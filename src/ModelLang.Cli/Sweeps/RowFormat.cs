using ModelLang.Cli.Output;
using ModelLang.Engine.Sweeping;

namespace ModelLang.Cli.Sweeps;

/// <summary>
/// A sweep's rows as CSV or as JSON, in pieces that threads can write apart and that join by copying.
/// </summary>
internal sealed class RowFormat(IReadOnlyList<string> columns, long firstRow, bool isJson)
{
    public void Open(Stream stream)
    {
        if (!isJson)
        {
            stream.Write(CsvWriter.HeaderOf(columns));
            return;
        }

        using var whole = new MemoryStream();
        Json.Write(whole, json => json.Field("columns", columns));
        stream.Write(whole.ToArray().AsSpan()[..^"}\n".Length]);
        stream.Write(",\"rows\":["u8);
    }

    public void Close(Stream stream) => stream.Write(isJson ? "]}\n"u8 : []);

    public void Write(SweepRows rows)
    {
        double[] values = new double[columns.Count];
        for (int i = 0; i < rows.Count; i++)
        {
            rows.Read(i, values);
            Span<byte> line = rows.Text.GetSpan((values.Length * (NumberBytes.Longest + 1)) + 4);
            rows.Text.Advance(Write(values, rows.First + i == firstRow, line));
        }
    }

    private int Write(ReadOnlySpan<double> values, bool isFirst, Span<byte> line)
    {
        int length = !isJson ? 0 : Put(isFirst ? "["u8 : ",["u8, line);
        foreach (double value in values)
        {
            length += isJson && !double.IsFinite(value) ? Put("null"u8, line[length..])
                : double.IsNaN(value) ? 0
                : NumberBytes.Write(value, line[length..]);
            line[length++] = (byte)',';
        }

        line[length - 1] = (byte)(isJson ? ']' : '\n');
        return length;
    }

    private static int Put(ReadOnlySpan<byte> text, Span<byte> line)
    {
        text.CopyTo(line);
        return text.Length;
    }
}
