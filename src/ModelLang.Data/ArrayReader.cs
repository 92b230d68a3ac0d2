using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>
/// Fills an array of a known shape from a sheet. The shape tells whether a first row or column of numbers is labels.
/// </summary>
internal sealed class ArrayReader
{
    private readonly Sheet sheet;
    private readonly AxisLabels first;
    private readonly AxisLabels? second;
    private readonly List<Label> leads = [];
    private readonly int left, right;

    // The first column of text to the right of the numbers: remarks, or the rows' labels.
    private readonly List<Label>? lateLabels;

    public ArrayReader(Sheet sheet, TableAxis axis, TableAxis? secondAxis = null)
    {
        (this.sheet, left) = (sheet, sheet.Layout.Left);
        first = new AxisLabels(axis);
        second = secondAxis is null ? null : new AxisLabels(secondAxis);
        foreach (Cursor row in Data(below: 0))
        {
            leads.Add(new Label(row.Text(left).ToString(), row.Line, left));
            right = Math.Max(right, row.Width);
        }

        while (right - 1 > left && TextColumn(right - 1) is List<Label> texts)
        {
            (right, lateLabels) = (right - 1, texts);
        }

        if (leads.Count == 0)
        {
            throw sheet.Error(sheet.Layout.Header?.Line ?? 1, left, "The table has no rows of numbers. Add them.");
        }
    }

    public double[] Matrix() => Block(first, second!);

    public double[] Vector() =>
        first.Count > 1 && leads.Count <= 2 && right - left >= first.Count && (leads.Count < first.Count || IsRow())
            ? Block(null, first)
            : Block(first, null);

    public double[] Column(int column, int headerLine)
    {
        List<Label> labels = leads.FindAll(lead => lead.Line > headerLine);
        List<Label>? names = NamedRows(headerLine) ?? (column > left ? labels : null);
        return labels.Count == first.Count
            ? Fill(headerLine, first.Match(sheet, names), [column], labels.Count)
            : throw sheet.Error(labels.LastOrDefault(leads[0]).Line, column,
                $"The column has {Some(labels.Count, "row")}, but {Needs(first)}. Make them agree.");
    }

    private static string Some(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string Needs(AxisLabels axis) => $"the index '{axis.Axis.Name}' has {Some(axis.Count, "element")}";

    private static bool IsText(string cell) => !NumberText.Parse(cell).IsNumber;

    // Two rows and two elements: "1,2 / 10,20" is a row under its labels, unless the first column labels the rows.
    private bool IsRow() => sheet.Layout.Header is null && !leads.TrueForAll(lead => first.IndexOf(lead.Text) >= 0)
        && sheet.Layout.Body[0].Cells.TakeLast(2).All(cell => first.IndexOf(cell) >= 0);

    // The first column of all that names elements. Numbers could be data, so they label rows only from the left.
    private List<Label>? NamedRows(int below)
    {
        int found = first.IsNumeric ? -1 : Data(below)
            .SelectMany(row => Enumerable.Range(0, row.Width).Where(i => first.IndexOf(row.Text(i).ToString()) >= 0))
            .DefaultIfEmpty(-1).Min();
        return found < 0 ? null : Cells(found, below);
    }

    private List<Label> Cells(int column, int below) =>
        [.. Data(below).Select(row => new Label(row.Text(column).ToString(), row.Line, column))];

    // A column of words under a heading that is no element. The header must be full, or it could be shifted as R's is.
    private List<Label>? TextColumn(int column)
    {
        if (sheet.Layout.Header is not Row header || sheet.Layout.Body.Any(row => row.Width > header.Width)
            || column >= header.Width || (second ?? first).IndexOf(header.Cells[column]) >= 0)
        {
            return null;
        }

        List<Label> cells = Cells(column, below: 0);
        return cells.TrueForAll(cell => IsText(cell.Text))
            && cells.Exists(cell => !CellText.IsGap(cell.Text) && char.IsLetter(cell.Text[0])) ? cells : null;
    }

    private IEnumerable<Cursor> Data(int below) => sheet.Data(below, label => first.IndexOf(label) >= 0);

    private double[] Block(AxisLabels? rows, AxisLabels? columns)
    {
        int height = rows?.Count ?? 1, width = columns?.Count ?? 1;
        Row? header = sheet.Layout.Header;
        List<Label> labels = leads;
        if (header is null && leads.Count == height + 1 && IsHeader(sheet.Layout.Body[0], columns))
        {
            (header, labels) = (sheet.Layout.Body[0], leads[1..]);
        }

        bool hasLabels = right - left > 1 && (labels.TrueForAll(label => IsText(label.Text))
            || (right - left == width + 1 && AreLabels(labels, header, rows)));
        int start = hasLabels ? left + 1 : left;
        if (labels.Count != height || right - start != width)
        {
            throw WrongSize(rows, columns, labels, start);
        }

        // R leaves out the corner cell, so headings are counted from the right.
        List<Label>? headings = header is null || header.Width < width ? null
            : [.. Enumerable.Range(Math.Min(header.Width, right) - width, width)
                .Select(column => new Label(header.Cells[column], header.Line, column))];
        List<Label>? names = (lateLabels is null ? null : NamedRows(below: 0)) ?? (hasLabels ? labels : lateLabels);
        int[]? rowOrder = rows?.Match(sheet, names), columnOrder = columns?.Match(sheet, headings);
        if (rows is not null && columns is not null && rowOrder is null && columnOrder is null)
        {
            rowOrder = OrderByHeadings(rows, columns, names, headings);
        }

        int[] sources = [.. Enumerable.Range(start, width)];
        if (columnOrder is not null)
        {
            Array.Sort(columnOrder, sources);
        }

        return Fill(header?.Line ?? 0, rowOrder, sources, height);
    }

    private bool IsHeader(Row row, AxisLabels? columns) =>
        row.Cells.Length > left && ((IsText(row.Cells[left]) && first.IndexOf(row.Cells[left]) < 0
            && (row.Cells[left].Length == 0 || !leads.Skip(1).All(lead => IsText(lead.Text))
                || row.Cells[(left + 1)..].SequenceEqual(leads.Skip(1).Select(lead => lead.Text))))
        || (columns is { Count: > 1 }
            && AxisLabels.AreRowNumbers([.. row.Cells.TakeLast(columns.Count)], columns.Axis)));

    private bool AreLabels(List<Label> labels, Row? header, AxisLabels? rows)
    {
        string[] texts = [.. labels.Select(label => label.Text)];
        string? corner = header?.Cells.ElementAtOrDefault(left);
        return 2 * texts.Count(IsText) >= texts.Length || corner == "" || header?.Width == right - 1
            || header?.Cells.TakeLast(texts.Length).SequenceEqual(texts) == true
            || (rows is not null && (AxisLabels.AreRowNumbers(texts, rows.Axis)
                || (corner is not null && NameMatch.Find(corner, [rows.Axis.Name]).Length > 0)));
    }

    // Labels that the model does not know still say whether the rows are in the order of the columns.
    private int[]? OrderByHeadings(AxisLabels rows, AxisLabels columns, List<Label>? labels, List<Label>? headings)
    {
        Label? misplaced = (rows.IsNumeric ? null : headings?.Find(heading => rows.IndexOf(heading.Text) >= 0))
            ?? (columns.IsNumeric ? null : labels?.Find(label => columns.IndexOf(label.Text) >= 0));
        if (misplaced is not null)
        {
            throw sheet.Error(misplaced.Line, misplaced.Column, $"{CellText.Quote(misplaced.Text)} is on the wrong "
                + $"side: the rows should be '{rows.Axis.Name}' and the columns '{columns.Axis.Name}'. "
                + "Swap the indices in the model.");
        }

        if (labels is null || headings is null || rows.Axis.Name != columns.Axis.Name)
        {
            return null;
        }

        var byHeading = new AxisLabels(new TableAxis(rows.Axis.Name, [.. headings.Select(heading => heading.Text)]));
        int[] order = [.. labels.Select(label => byHeading.IndexOf(label.Text))];
        return order.Contains(-1) || order.Distinct().Count() < order.Length ? null : order;
    }

    private double[] Fill(int below, int[]? rowOrder, int[] sources, int height)
    {
        var numbers = new NumberReader(sheet);
        var values = new double[height * sources.Length];
        int index = 0;
        foreach (Cursor row in Data(below))
        {
            int start = (rowOrder?[index] ?? index) * sources.Length;
            for (int i = 0; i < sources.Length; i++)
            {
                values[start + i] = numbers.Required(row, sources[i]);
            }

            index++;
        }

        return values;
    }

    private TableException WrongSize(AxisLabels? rows, AxisLabels? columns, List<Label> labels, int start)
    {
        int height = rows?.Count ?? 1, width = columns?.Count ?? 1;
        string found = $"The table has {Some(labels.Count, "row")} and {Some(right - start, "column")} of numbers";
        string needed = rows is not null && columns is not null
            ? $"'{rows.Axis.Name}' by '{columns.Axis.Name}' needs {height} by {width}. Make them agree."
            : $"{Needs(first)}, so it needs one row or one column of that many."
                + (labels.Count == height && right - start > 1 ? " Pick one with table(\"file\", \"column\")." : "");
        int line = labels.Count != height ? labels[Math.Min(height, labels.Count - 1)].Line
            : Data(below: 0).Where(row => row.Width == right).Select(row => row.Line).FirstOrDefault(labels[0].Line);
        return sheet.Error(
            line, labels.Count != height ? left : Math.Min(right, start + width), $"{found}, but {needed}");
    }
}
