using ModelLang.Data.Cells;

namespace ModelLang.Data.Rows;

/// <summary>One pass over the rows of a file that are not empty. Columns count from 0.</summary>
internal abstract class Cursor : IDisposable
{
    /// <summary>The row's number as an editor or a spreadsheet shows it.</summary>
    public int Line { get; protected set; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; protected set; }

    /// <summary>The column of the first cell that is not empty.</summary>
    public int First
    {
        get
        {
            int column = 0;
            while (Text(column).IsEmpty)
            {
                column++;
            }

            return column;
        }
    }

    public bool IsComment => Text(0) is ['#', ..] text && !CellText.IsSpreadsheetError(text) && !IsOverflow(text);

    public abstract bool Read();

    /// <summary>The cleaned text of a cell, valid until the next row; empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> Text(int column);

    public virtual NumberText Number(int column) => NumberText.Parse(Text(column));

    /// <summary>Whether the cell holds a number or a date.</summary>
    public bool IsValue(int column) => Number(column).IsNumber || DateText.Parse(Text(column)).IsDate;

    public virtual void Dispose()
    {
    }

    // A spreadsheet fills a cell with # where its column is too narrow.
    private bool IsOverflow(ReadOnlySpan<char> text) => Width > 1 && text.Length > 2 && !text.ContainsAnyExcept('#');
}
