using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>
/// A CSV, TSV or Excel file as people save it. Every member throws <see cref="TableException"/> where the file is wrong
/// or ambiguous. Cells are checked when they are asked for, so a column of remarks does no harm.
/// </summary>
internal sealed class Table
{
    private const int MostBytes = 1 << 30;

    private readonly Sheet sheet;
    private readonly Sheet? oneColumn;

    private Table(Sheet sheet, Sheet? oneColumn) => (this.sheet, this.oneColumn) = (sheet, oneColumn);

    /// <summary>The headings of the columns other than the times.</summary>
    public IReadOnlyList<string> ValueNames =>
        [.. Named.Names.Index().ExceptBy([Named.FindTime()], column => column.Index)
            .Select(column => column.Item).Where(name => name.Length > 0)];

    private NamedColumns Named => field ??= new NamedColumns(oneColumn ?? sheet);

    /// <param name="path">The name to use in messages. The format is told from the bytes.</param>
    /// <param name="bytes">The whole file.</param>
    public static Table Read(string path, byte[] bytes)
    {
        if (bytes.Length > MostBytes)
        {
            throw new TableException(path, 1, 1, "The file is larger than 1 GB. Split it.");
        }

        Sheet sheet = Workbook.IsOne(bytes) ? Workbook.Read(path, bytes) : Separators.Choose(path, bytes);
        return sheet.Layout.Sample.Count > 0
            ? new Table(sheet, Separators.AsOneColumn(sheet, bytes))
            : throw sheet.Error(1, 0, "The file is empty. Save the table in it.");
    }

    /// <summary>A matrix, row after row, in the order of the axes. Labels in the file put it in that order.</summary>
    public double[] Matrix(TableAxis rows, TableAxis columns) => new ArrayReader(sheet, rows, columns).Matrix();

    /// <summary>A vector, from a row or a column, or from the named column of a wider table.</summary>
    public double[] Vector(TableAxis axis, string? column = null)
    {
        if (column is not null)
        {
            return new ArrayReader(oneColumn ?? sheet, axis).Column(Named.Find(column), Named.Line);
        }

        if (oneColumn is null || (axis.Labels.Count > 1 && sheet.Layout.Body.Count(row => row.HasData) == 1))
        {
            return new ArrayReader(sheet, axis).Vector();
        }

        Row[] rows = [.. sheet.Layout.Body.Where(row => row.HasData)];
        if (rows.All(row => row.Width == 2) && AxisLabels.AreRowNumbers([.. rows.Select(row => row.Lead)], axis))
        {
            string text = string.Join(sheet.Separator!.Value, rows[0].Cells);
            throw sheet.Error(rows[0].Line, 0, $"{CellText.Quote(text)} may be one number, or a label and a number. "
                + "Add a header that names both columns, or write the numbers like 1234.5.");
        }

        return new ArrayReader(oneColumn, axis).Vector();
    }

    /// <summary>A column against the first, with no gaps.</summary>
    public Series Series(string column) => Named.Series(column);

    /// <summary>Columns against the first, with gaps and repeated times.</summary>
    public Observations Observations(IReadOnlyList<string> columns) => Named.Against(columns, allowGaps: true);

    /// <summary>Every column, with no gaps. <see cref="NameMatch.Find"/> matches headings to names.</summary>
    /// <param name="isWanted">Where this is false of a heading and the column holds no number, it is left out.</param>
    public SampleTable Samples(Func<string, bool>? isWanted = null) => Named.Samples(isWanted ?? (_ => true));

    /// <summary>An error of the caller's own about a column, placed at its heading.</summary>
    public TableException ErrorAt(string column, string reason) => sheet.Error(Named.Line, Named.Find(column), reason);
}
