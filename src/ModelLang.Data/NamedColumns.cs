using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>A sheet whose header names its columns.</summary>
internal sealed class NamedColumns
{
    private static readonly string[] TimeNames = ["t", "time", "date", "hour", "day", "week", "month", "year"];

    private readonly Sheet sheet;
    private readonly NumberReader numbers;
    private readonly string[] names;
    private readonly int left;

    public NamedColumns(Sheet sheet)
    {
        (this.sheet, numbers) = (sheet, new NumberReader(sheet));
        Layout layout = sheet.Layout;
        Row? first = layout.Body.Count > 0 ? layout.Body[0] : null;
        left = layout.Left;

        // A header may hold numbers, as in "day,2019,2020".
        if ((layout.Header ?? (first is { LeadsWithValue: false } ? first : null)) is { } header)
        {
            (Line, names) = (header.Line, header.Cells);
        }
        else if (layout.LastComment is { } comment && Uncommented(comment) is var cells && cells.Length == layout.Width)
        {
            (Line, names) = (comment.Line, cells);
        }
        else
        {
            throw sheet.Error(first?.Line ?? 1, left, "The columns have no names. Add a header row above this one.");
        }
    }

    /// <summary>The header's line.</summary>
    public int Line { get; }

    /// <summary>The headings by column; one that is missing is empty.</summary>
    public IReadOnlyList<string> Names => names;

    public int Find(string name) => NameMatch.Find(name, names) switch
    {
        [int column] => column,
        [int one, int other, ..] => throw sheet.Error(Line, other,
            $"Columns {one + 1} and {other + 1} are both named like {CellText.Quote(name)}. Rename one."),
        _ => throw sheet.Error(Line, left, $"There is no column {CellText.Quote(name)}. "
            + $"The columns are {NameMatch.List(names, name)}."),
    };

    /// <summary>
    /// The first column, unless that is the unnamed row number that R and pandas write, or it holds words and just one
    /// other is named like a time.
    /// </summary>
    public int FindTime()
    {
        if (HoldsNoValue(left) && Enumerable.Range(0, names.Length).Where(IsNamedAsTime).ToArray() is [int only])
        {
            return only;
        }

        if (names[left].Length > 0 || names.Length <= left + 2
            || !sheet.Layout.Body.Take(2).All(row => int.TryParse(row.Lead, out _)))
        {
            return left;
        }

        bool isTime = IsNamedAsTime(left + 1)
            || sheet.Layout.Body is [{ } row, ..] && DateText.Parse(row.Cells.ElementAtOrDefault(left + 1)).IsDate;
        return isTime ? left + 1 : throw sheet.Error(Line, left,
            "The first column has no name, so it may hold row numbers and not times. Name it, or remove it.");
    }

    public SampleTable Samples(Func<string, bool> isWanted)
    {
        // The first column may be unnamed row numbers; any other column that is used needs its name.
        int start = names[left].Length == 0 ? left + 1 : left;
        int[] columns = [.. Enumerable.Range(start, names.Length - start).Where(column => names[column].Length > 0)];
        int[] unnamed = [.. Enumerable.Range(start, names.Length - start).Except(columns)];
        int[] remarks = [.. columns.Where(column => !isWanted(names[column]) && HoldsNoValue(column))];
        columns = remarks.Length < columns.Length ? [.. columns.Except(remarks)] : columns;
        var seen = new HashSet<string>();
        if (columns.Where(column => !seen.Add(names[column])).ToArray() is [int twice, ..])
        {
            throw sheet.Error(Line, twice, $"Two columns are named {CellText.Quote(names[twice])}. Remove one.");
        }

        var values = new List<double>();
        foreach (Cursor row in Data())
        {
            foreach (int column in unnamed)
            {
                if (!row.Text(column).IsEmpty)
                {
                    throw sheet.Error(Line, column, "This column has no name. Name it, or remove it.");
                }
            }

            foreach (int column in columns)
            {
                values.Add(numbers.Required(row, column));
            }
        }

        return new SampleTable([.. columns.Select(column => names[column])], [.. values]);
    }

    /// <summary>The columns against time, sorted; rows with equal times keep their order.</summary>
    public Observations Against(IReadOnlyList<string> wanted, bool allowGaps)
    {
        int time = FindTime();
        int[] columns = [.. wanted.Select(Find)];
        if (columns.Contains(time))
        {
            throw sheet.Error(Line, time, $"{CellText.Quote(names[time])} holds the times. "
                + "Name another column, or put the times first.");
        }

        var times = new TimeColumn(sheet, numbers, time);
        var lines = new List<int>();
        List<double>[] values = [.. columns.Select(_ => new List<double>())];
        foreach (Cursor row in Data())
        {
            if (CellText.IsGap(row.Text(time)) && Array.TrueForAll(columns, column => CellText.IsGap(row.Text(column))))
            {
                continue;
            }

            times.Add(row);
            lines.Add(row.Line);
            for (int i = 0; i < columns.Length; i++)
            {
                values[i].Add(allowGaps ? numbers.Optional(row, columns[i]) : numbers.Required(row, columns[i]));
            }
        }

        (double[] t, DateTime? origin) = lines.Count > 0 ? times.Finish() : throw NoData();
        int[] order = [.. Enumerable.Range(0, t.Length).OrderBy(i => t[i])];
        return new Observations(
            [.. order.Select(i => t[i])],
            [.. values.Select(column => order.Select(i => column[i]).ToArray())],
            [.. order.Select(i => lines[i])],
            origin);
    }

    public Series Series(string name)
    {
        Observations all = Against([name], allowGaps: false);
        (double[] t, double[] y) = (all.Times, all.Values[0]);
        for (int i = 1; i < t.Length; i++)
        {
            if (t[i] == t[i - 1] && y[i] != y[i - 1])
            {
                throw sheet.Error(all.Rows[i], FindTime(), $"Row {all.Rows[i - 1]} has the same time and another value "
                    + $"of {CellText.Quote(name)}. A series takes one value for each time: remove one of the rows.");
            }
        }

        int[] kept = [.. Enumerable.Range(0, t.Length).Where(i => i == 0 || t[i] != t[i - 1])];
        return new Series([.. kept.Select(i => t[i])], [.. kept.Select(i => y[i])], all.Origin);
    }

    private static string[] Uncommented(Row comment) =>
        comment.Lead.TrimStart('#').Trim() is { Length: > 0 } lead ? [lead, .. comment.Cells[1..]] : comment.Cells[1..];

    private bool IsNamedAsTime(int column) => NameMatch.Find(names[column], TimeNames).Length > 0
        || NameMatch.Find(names[column].TrimEnd('s'), TimeNames).Length > 0;

    private bool HoldsNoValue(int column) => sheet.Layout.Body.All(row => !row.IsValue.ElementAtOrDefault(column));

    private IEnumerable<Cursor> Data()
    {
        bool any = false;
        foreach (Cursor row in sheet.Data(below: Line))
        {
            // In text, one separator too many moves every later cell into the wrong column. In a sheet it cannot.
            if (row.Width > names.Length && sheet.Separator is { } separator)
            {
                throw sheet.Error(row.Line, names.Length, Uneven(row) + (separator == ','
                    ? "Name every column, and write numbers without commas, like 1234.5."
                    : "Name every column, or remove the extra cell."));
            }

            // Spaces cannot mark an empty cell, so in a short row nothing tells which column a value is in.
            if (row.Width < names.Length && sheet.Separator == ' ')
            {
                throw sheet.Error(row.Line, row.Width, Uneven(row)
                    + "Write NA for a missing value and no spaces within names, or save as CSV.");
            }

            any = true;
            yield return row;
        }

        if (!any)
        {
            throw NoData();
        }
    }

    private string Uneven(Cursor row) =>
        $"This row has {row.Width} cells, but the header in row {Line} has {names.Length}. ";

    private TableException NoData() => sheet.Error(Line, left, "There are no numbers below this header. Add some.");
}
