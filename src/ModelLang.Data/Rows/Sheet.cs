using System.Text.RegularExpressions;
using ModelLang.Data.Cells;

namespace ModelLang.Data.Rows;

/// <summary>A file cut into cells. It is read again for each pass, so that a large one is never held as text.</summary>
internal sealed partial class Sheet
{
    private readonly Func<Cursor> open;

    public Sheet(string path, Func<Cursor> open, char? separator, string? name)
    {
        (Path, this.open, Separator, Name) = (path, open, separator, name);
        using Cursor cursor = open();
        Layout = new Layout(cursor);
    }

    public string Path { get; }

    /// <summary>Null for a workbook.</summary>
    public char? Separator { get; }

    /// <summary>The sheet's name, in a workbook of several.</summary>
    public string? Name { get; }

    public Layout Layout { get; }

    /// <param name="line">The row, from 1.</param>
    /// <param name="column">The column, from 0.</param>
    /// <param name="reason">The cause and a remedy.</param>
    public TableException Error(int line, int column, string reason) =>
        new(Path, line, column + 1, Name is null ? reason : $"{reason} (The sheet read is {CellText.Quote(Name)}.)");

    /// <summary>Every row from the first of the body on, notes too, as one cursor that moves.</summary>
    public IEnumerable<Cursor> Rows()
    {
        int start = Layout.Body.Count > 0 ? Layout.Body[0].Line : int.MaxValue;
        using Cursor cursor = open();
        while (cursor.Read())
        {
            if (cursor.Line >= start && !cursor.IsComment)
            {
                yield return cursor;
            }
        }
    }

    /// <summary>The rows of data below a line, without the notes and totals that end the file.</summary>
    /// <param name="below">The header's line, or 0.</param>
    /// <param name="isLabel">Says that a row which starts with this text is data, whatever it looks like.</param>
    public IEnumerable<Cursor> Data(int below, Func<string, bool>? isLabel = null)
    {
        Row? note = null;
        foreach (Cursor cursor in Rows().Where(cursor => cursor.Line > below))
        {
            if (!cursor.IsValue(cursor.First) && new Row(cursor) is var row && IsNote(row)
                && isLabel?.Invoke(row.Lead) != true)
            {
                note ??= row;
            }
            else if (note is not null)
            {
                throw Error(note.Line, note.First, $"{CellText.Quote(note.Lead)} is not data, and the table goes on in "
                    + $"row {cursor.Line}. Mend this row, remove it, or start it with # to make it a comment.");
            }
            else
            {
                yield return cursor;
            }
        }
    }

    private bool IsNote(Row row)
    {
        if (char.IsAsciiDigit(row.Lead.TrimStart('-', '+', '.', '<', '>').FirstOrDefault()) || CellText.IsGap(row.Lead))
        {
            return false;
        }

        // In a single column, one word may be a mistyped value.
        bool isProse = !row.HasData && (Layout.Width > Layout.Left + 1 || row.Lead.Contains(' '));
        return row.First <= Layout.Left + 1 && (isProse || Footer().IsMatch(row.Lead));
    }

    [GeneratedRegex(
        @"^((grand )?totals?|sum|summe|gesamt|mean|average)$|^(sources?|notes?|exported|generated|downloaded)( |$)"
        + @"|^[\p{L} ]+:|^[*©†]",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Footer();
}
