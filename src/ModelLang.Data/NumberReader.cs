using System.Buffers;
using System.Globalization;
using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>Reads the cells of a sheet as numbers, and lets the other cells settle what 1,234 or 1.234 means.</summary>
internal sealed class NumberReader(Sheet sheet)
{
    private static readonly SearchValues<char> DigitLike = SearchValues.Create("0123456789.,-OolI");

    private Dictionary<int, DecimalMarks>? proven;
    private DecimalMarks provenAnywhere;

    /// <summary>The cell's number, or NaN for a gap.</summary>
    public double Optional(Cursor row, int column)
    {
        NumberText number = row.Number(column);
        if (number.IsAmbiguous)
        {
            return Settle(row, column, number);
        }

        return number.IsNumber ? (double.IsNaN(number.WithPoint) ? number.WithComma : number.WithPoint)
            : CellText.IsGap(row.Text(column)) ? double.NaN
            : throw sheet.Error(row.Line, column, WhyNot(row.Text(column)));
    }

    public double Required(Cursor row, int column) =>
        Optional(row, column) is var value && !double.IsNaN(value) ? value : throw Missing(row, column);

    public TableException Missing(Cursor row, int column) => sheet.Error(
        row.Line,
        column,
        (row.Text(column).IsEmpty ? "This cell is empty" : $"{CellText.Quote(row.Text(column))} marks a missing value")
        + ", but a number is needed here. Fill it in (0 if there was none), or remove the row.");

    private static string WhyNot(ReadOnlySpan<char> text) => $"{CellText.Quote(text)} is not a number. " + (
        CellText.IsSpreadsheetError(text) ? "Mend the formula in the spreadsheet."
        : !text.ContainsAnyExcept('#') ? "Widen the column in the spreadsheet and save it again."
        : DateText.Parse(text).IsDate ? "If a spreadsheet made it a date, format it as a number and retype it."
        : text.ContainsAnyInRange('0', '9') && !text.ContainsAnyExcept(DigitLike)
            ? "Is a letter typed for a 0 or a 1?"
        : "Write a finite number such as 12.5 or 1.2e-3, with no unit or remark.");

    private double Settle(Cursor row, int column, NumberText number)
    {
        proven ??= Survey();
        DecimalMarks marks = proven.GetValueOrDefault(column, provenAnywhere);

        // Where the comma is the decimal mark, spreadsheets part cells with semicolons or tabs.
        bool pointIsUsual = sheet.Separator is ',' or ' ' or '|' or TextCursor.WholeLines
            && row.Text(column).Contains('.');
        if (marks == DecimalMarks.Point || (marks == DecimalMarks.None && pointIsUsual))
        {
            return number.WithPoint;
        }

        if (marks == DecimalMarks.Comma)
        {
            return number.WithComma;
        }

        (double small, double large) = Math.Abs(number.WithPoint) < Math.Abs(number.WithComma)
            ? (number.WithPoint, number.WithComma)
            : (number.WithComma, number.WithPoint);
        string cause = marks == DecimalMarks.None ? "no other cell shows which" : "other cells use both decimal marks";
        throw sheet.Error(row.Line, column, string.Create(
            CultureInfo.InvariantCulture,
            $"{CellText.Quote(row.Text(column))} may mean {small} or {large}, and {cause}. "
            + $"Write {small:0.0000##} for the first, or remove the thousands separators for the second."));
    }

    private Dictionary<int, DecimalMarks> Survey()
    {
        var marks = new Dictionary<int, DecimalMarks>();
        foreach (Cursor row in sheet.Rows())
        {
            for (int column = 0; column < row.Width; column++)
            {
                if (row.Number(column).Proves is not DecimalMarks.None and var mark)
                {
                    marks[column] = marks.GetValueOrDefault(column) | mark;
                    provenAnywhere |= mark;
                }
            }
        }

        return marks;
    }
}
