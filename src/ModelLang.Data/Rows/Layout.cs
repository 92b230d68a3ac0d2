namespace ModelLang.Data.Rows;

/// <summary>
/// Where the table lies among the titles, notes and comments at the top of a file. No row that starts with a value and
/// fills the table's width is ever taken for a title.
/// </summary>
internal sealed class Layout
{
    private const int SampleRows = 200, SampleCells = 5000, FewestSampleRows = 8;

    public Layout(Cursor cursor)
    {
        Row? comment = null;
        var rows = new List<Row>();
        for (int cells = 0, data = 0;
            rows.Count < SampleRows && (cells < SampleCells || data < FewestSampleRows) && cursor.Read();)
        {
            var row = new Row(cursor);
            if (row.IsComment)
            {
                comment = data == 0 ? row : comment;
            }
            else if (rows.Count > 0 || !row.Lead.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            {
                rows.Add(row);
                cells += row.Width;
                data += row.HasData ? 1 : 0;
            }
        }

        Sample = rows;
        Values = rows.Sum(row => row.Values);
        Width = CommonWidth(rows);
        int header = FindHeader(rows);
        Header = header < 0 ? null : rows[header];
        Body = [.. header >= 0 ? rows.Skip(header + 1).SkipWhile(IsUnits) : rows.SkipWhile(IsTitle)];
        Left = Body.Append(Header).Min(row => row?.First) ?? 0;
        LastComment = comment;
    }

    /// <summary>The first rows of the file, without comments.</summary>
    public IReadOnlyList<Row> Sample { get; }

    /// <summary>Those of them that lie below the titles and the header.</summary>
    public IReadOnlyList<Row> Body { get; }

    /// <summary>How many numbers and dates they hold.</summary>
    public int Values { get; }

    /// <summary>The row of names above the data, if there is one that holds no numbers.</summary>
    public Row? Header { get; }

    /// <summary>The last comment above the data, where NumPy and gnuplot put the names.</summary>
    public Row? LastComment { get; }

    /// <summary>The first column in use.</summary>
    public int Left { get; }

    /// <summary>The most common width of a row of data.</summary>
    public int Width { get; }

    private static int CommonWidth(List<Row> rows)
    {
        // Notes such as "Year,2020" above a short table must not outvote it.
        Row[] data = [.. rows.Where(row => row.HasData)];
        Row[] led = [.. data.Where(row => row.LeadsWithValue && row.Filled > 1)];
        return (led.Length > 0 ? led : data).CountBy(row => row.Width)
            .OrderByDescending(count => count.Value).ThenByDescending(count => count.Key).FirstOrDefault().Key;
    }

    private int FindHeader(List<Row> rows)
    {
        int header = -1;
        bool oneColumn = rows.All(row => !row.HasData || row.Filled == 1);
        for (int i = 0, lastData = rows.FindLastIndex(row => row.HasData); i < rows.Count; i++)
        {
            Row row = rows[i];
            if (row.HasData)
            {
                // A narrow row above the header is a note, such as "Exported,2024-05-01".
                if (row.LeadsWithValue ? oneColumn || row.Filled > 1 : row.Width >= Width && row.Values > 1)
                {
                    break;
                }
            }
            else if (header >= 0 && ((lastData >= 0 && i > lastData) || row.Lead == rows[header].Lead))
            {
                break;
            }
            else if ((oneColumn || row.Filled > 1 || (row.First > 0 && row.Width == Width))
                && (i < lastData || lastData < 0) && (header < 0 || Displaces(row, rows[header])))
            {
                header = i;
            }
        }

        // A title with a comma in it is narrower than any header could be.
        return header >= 0 && rows[header].Width < Width - 1 && rows[header].Line + 1 < rows[header + 1].Line
            ? -1
            : header;
    }

    // A row that starts with a digit is more likely a mistyped row of data than a second header.
    private bool Displaces(Row row, Row header) =>
        Width > 0 && !IsUnits(row) && (header.Width < Width || !char.IsAsciiDigit(row.Lead[0]))
        && row.Width >= Math.Min(header.Width, Width);

    private bool IsTitle(Row row) => !row.LeadsWithValue && (row.Values == 0 || row.Width < Width - 1);

    private static bool IsUnits(Row row) =>
        row.Cells.All(cell => cell is "" or "-" or ['(', .., ')'] or ['[', .., ']'] or ['{', .., '}']);
}
