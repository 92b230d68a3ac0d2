using ModelLang.Data.Cells;

namespace ModelLang.Data.Rows;

/// <summary>Finds what parts the cells of a text file, by trying each separator on its first rows.</summary>
internal static class Separators
{
    private const string Marks = ",\t;|";

    public static Sheet Choose(string path, byte[] bytes)
    {
        string head = Head(bytes);
        if (head.Contains('\0', StringComparison.Ordinal))
        {
            throw new TableException(path, 1, 1, "This is not a text file or a workbook. Save it as CSV or .xlsx.");
        }

        if (Declared(head) is { } declared)
        {
            return With(path, bytes, declared);
        }

        var sheets = new List<Sheet>();
        TableException? failure = null;
        foreach (char separator in (Marks + ' ').Where(mark => mark == ',' || head.Contains(mark)))
        {
            try
            {
                sheets.Add(With(path, bytes, separator));
            }
            catch (TableException error)
            {
                failure ??= error;
            }
        }

        // With the wrong separator a stray quote goes unseen, and the rows make no table.
        Sheet? best = sheets.MaxBy(Merit);
        return best is not null && (failure is null || (Merit(best).Score > 0 && best.Layout.Width > 1))
            ? best
            : throw failure!;
    }

    /// <summary>
    /// The file as one column, if each of its rows is also one number: <c>0,5</c> or <c>1 200</c> with no header to
    /// show two columns.
    /// </summary>
    public static Sheet? AsOneColumn(Sheet sheet, byte[] bytes)
    {
        if (sheet.Separator is not (',' or ' ') || sheet.Layout.Header is { Filled: > 1 }
            || !sheet.Layout.Body.Any(row => row.Width > 1 && row.LeadsWithValue))
        {
            return null;
        }

        Sheet whole = With(sheet.Path, bytes, TextCursor.WholeLines);
        Row[] rows = [.. whole.Layout.Sample.Where(row => !char.IsLetter(row.Lead[0]))];
        return rows.Length > 0 && rows.All(row => NumberText.Parse(row.Lead).IsNumber) ? whole : null;
    }

    private static Sheet With(string path, byte[] bytes, char separator) =>
        new(path, () => new TextCursor(path, bytes, separator), separator, name: null);

    private static string Head(byte[] bytes)
    {
        using TextReader reader = TextDecoder.Open(bytes);
        var head = new char[Math.Min(bytes.Length, 1 << 16)];
        return new string(head, 0, reader.ReadBlock(head));
    }

    // Excel's own way to say it: a first line "sep=;".
    private static char? Declared(string head) =>
        head.TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var mark, ..]
        && (Marks + " :~^").Contains(mark) ? mark : null;

    private static (bool HeaderFits, int Score) Merit(Sheet sheet)
    {
        Layout layout = sheet.Layout;
        int score = layout.Sample.Sum(
            row => row.Values - (2 * row.Cells.Where((_, i) => !row.IsValue[i]).Count(IsUncut)));
        return (score > 0 && layout.Header is { Filled: > 1 } header && header.Width == layout.Width, score);
    }

    // What the wrong separator leaves: "9;8", or a lone ";" between spaces.
    private static bool IsUncut(string cell) =>
        cell.AsSpan().ContainsAny(Marks)
        && (cell.Length == 1 || char.IsAsciiDigit(cell[0]) || char.IsAsciiDigit(cell[^1]));
}
