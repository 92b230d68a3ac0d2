using ModelLang.Data.Cells;
using Sylvan.Data.Csv;

namespace ModelLang.Data.Rows;

/// <summary>The rows of delimited text. A space as the separator stands for any run of spaces.</summary>
internal sealed class TextCursor(string path, byte[] bytes, char separator) : Cursor
{
    /// <summary>A separator that no text holds, which makes each line one cell.</summary>
    public const char WholeLines = '\u0001';

    private const int LongestRow = 1 << 22;

    private readonly List<int> fields = [];
    private CsvDataReader? reader;
    private int nextLine = 1;

    public override bool Read()
    {
        while (ReadRecord() is { } record)
        {
            fields.Clear();
            Width = 0;
            for (int field = 0; field < record.RowFieldCount; field++)
            {
                ReadOnlySpan<char> text = CellText.Clean(record.GetFieldSpan(field));
                if (!text.IsEmpty || separator != ' ')
                {
                    fields.Add(field);
                    Width = text.IsEmpty ? Width : fields.Count;
                }
            }

            if (Width > 0)
            {
                return true;
            }
        }

        return false;
    }

    public override ReadOnlySpan<char> Text(int column) =>
        column < Width ? CellText.Clean(reader!.GetFieldSpan(fields[column])) : [];

    public override void Dispose()
    {
        reader?.Dispose();
        base.Dispose();
    }

    private CsvDataReader? ReadRecord()
    {
        Line = nextLine;
        try
        {
            reader ??= CsvDataReader.Create(new PlainLines(TextDecoder.Open(bytes), separator), new CsvDataReaderOptions
            {
                HasHeaders = false,
                Delimiter = separator,
                CsvStyle = CsvStyle.Lax,
                Comment = '\u0002', // Comments come through as rows, so that their lines are counted.
                MaxBufferSize = LongestRow,
            });
            if (!reader.Read())
            {
                return null;
            }
        }
        catch (Exception error) when (error is CsvFormatException or CsvRecordTooLargeException)
        {
            throw new TableException(path, Line, 1, "This row does not end. Look for a quote (\") that is not closed.");
        }

        ReadOnlySpan<char> raw = reader.GetRawRecordSpan();
        int breaks = raw.TrimEnd('\n').Count('\n');
        nextLine += Math.Max(1, raw.Count('\n'));
        if (breaks > 0 && (raw.Count('"') % 2 != 0 || raw.StartsWith('#')))
        {
            throw new TableException(path, Line, 1, "A quote (\") in this row is not closed. Close it or remove it.");
        }

        return reader;
    }
}
