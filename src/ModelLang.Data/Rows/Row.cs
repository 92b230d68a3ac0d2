using ModelLang.Data.Cells;

namespace ModelLang.Data.Rows;

/// <summary>A copy of one row, with each cell classed as a value (number or date) or not.</summary>
internal sealed class Row
{
    public Row(Cursor cursor)
    {
        (Line, First, IsComment) = (cursor.Line, cursor.First, cursor.IsComment);
        Cells = new string[cursor.Width];
        IsValue = new bool[cursor.Width];
        for (int column = 0; column < Cells.Length; column++)
        {
            Cells[column] = cursor.Text(column).ToString();
            IsValue[column] = cursor.IsValue(column);
            Values += IsValue[column] ? 1 : 0;
            Filled += Cells[column].Length > 0 ? 1 : 0;
        }
    }

    public int Line { get; }

    /// <summary>The column of the first cell that is not empty.</summary>
    public int First { get; }

    public bool IsComment { get; }

    public string[] Cells { get; }

    public bool[] IsValue { get; }

    public int Values { get; }

    public int Filled { get; }

    public int Width => Cells.Length;

    public string Lead => Cells[First];

    public bool LeadsWithValue => IsValue[First];

    /// <summary>Whether it holds a value, or nothing after its first cell but marks of missing ones.</summary>
    public bool HasData => Values > 0 || (Filled > 1 && Cells.Skip(First + 1).All(cell => CellText.IsGap(cell)));
}
