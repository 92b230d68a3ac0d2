using ModelLang.Engine;
using ModelLang.Engine.Sweeping;
using ModelLang.Reporting.Plots;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Reporting.Figures;

/// <summary>
/// A panel per measure: curves over a grid of one parameter, heat maps over two, and otherwise clouds.
/// </summary>
internal sealed class SweepFigures(
    Workspace workspace, SweepPoints points, IReadOnlyList<string> columns, IReadOnlyList<double[]> rows)
{
    private const int MostPanels = 8, FewValues = 5;

    public Figure Draw()
    {
        // An array's elements share a panel.
        int[][] measures = [.. Enumerable.Range(points.Names.Length, columns.Count - points.Names.Length)
            .GroupBy(column => columns[column].Split('[')[0]).Select(group => group.ToArray())];
        int[] varied =
            [.. Enumerable.Range(0, points.Names.Length).Where(name => Values(name).Length > 1).DefaultIfEmpty()];
        bool isGrid = varied.Length == 2 && (long)Values(varied[0]).Length * Values(varied[1]).Length <= 2L * rows.Count
            && rows.Count > 2;
        Panel[] panels = [.. varied.Length == 1 ? measures.Select(group => Curves(varied[0], group))
            : measures.SelectMany(group => group).SelectMany(measure => !isGrid ? varied.Select(x => Cloud(x, measure))
                : Values(varied[1]).Length <= FewValues ? [Family(varied[0], varied[1], measure)]
                : Values(varied[0]).Length <= FewValues ? [Family(varied[1], varied[0], measure)]
                : [Map(varied[0], varied[1], measure)]).Take(MostPanels + 1)];
        string note = panels.Length > MostPanels ? $" (the first {MostPanels} panels)" : "";
        return new Figure(workspace.Declared.Name + note, [.. panels.Take(MostPanels)]);
    }

    private static double[] Column(IEnumerable<double[]> some, int column) => [.. some.Select(row => row[column])];

    private double[] Values(int name) => [.. Column(rows, name).Distinct().Order()];

    private bool IsR0(int measure) => columns[measure] == MeasureNames.R0;

    private string Label(int measure) => IsR0(measure) ? "R0" : columns[measure];

    private Scale Varied(int name) => new(AxisNames.Of(workspace, [columns[name]]))
    {
        IsLog = points.Axes.Any(axis => axis.IsLog && axis.Names[0] == columns[name]),
    };

    private Panel Over(int x, string label, int measure, IEnumerable<Mark> marks) => new(
        Varied(x),
        new Scale(label),
        [.. IsR0(measure) ? [new Guide(1) { Colour = Colour.Ink, Label = "R0 = 1" }] : Array.Empty<Mark>(), .. marks]);

    private Panel Curves(int x, int[] group)
    {
        double[][] sorted = [.. rows.OrderBy(row => row[x])];
        IEnumerable<Line> lines =
            SeriesMarks.Lines(Column(sorted, x), group.Select(k => (columns[k], Column(sorted, k))));
        return group.Length > 1 ? Over(x, columns[group[0]].Split('[')[0] + ")", group[0], lines)
            : Over(x, Label(group[0]), group[0], lines.SelectMany<Line, Mark>(line => rows.Count <= 30
                ? [line with { Label = null }, new Points(line.X, line.Y) { Size = 3 }]
                : [line with { Label = null }]));
    }

    private Panel Cloud(int x, int measure) =>
        Over(x, Label(measure), measure, [new Points(Column(rows, x), Column(rows, measure)) { Size = 2 }]);

    private Panel Family(int x, int by, int measure) => Over(x, Label(measure), measure, rows
        .OrderBy(row => row[x]).GroupBy(row => row[by]).OrderBy(curve => curve.Key)
        .Select((curve, i) => new Line(Column(curve, x), Column(curve, measure))
        {
            Label = $"{columns[by]} = {curve.Key.Show(4)}",
            Colour = Colour.Series(i),
        }));

    private Panel Map(int x, int y, int measure)
    {
        double[] xs = Values(x), ys = Values(y);
        double[,] Grid(int column)
        {
            double[,] grid = new double[xs.Length, ys.Length];
            for (int i = 0; i < grid.Length; i++)
            {
                grid[i / ys.Length, i % ys.Length] = double.NaN;
            }

            foreach (double[] row in rows)
            {
                grid[Array.BinarySearch(xs, row[x]), Array.BinarySearch(ys, row[y])] = row[column];
            }

            return grid;
        }

        IEnumerable<Mark> threshold =
            Enumerable.Range(points.Names.Length, columns.Count - points.Names.Length).Where(IsR0)
            .Select(r0 => new Contour(xs, ys, Grid(r0), 1) { Label = "R0 = 1", Colour = Colour.Ink })
            .SelectMany(curve => new[] { curve with { Label = null, Colour = Colour.Paper, Width = 4.5 }, curve });
        return new Panel(
            Varied(x), Varied(y), [new HeatMap(xs, ys, Grid(measure)) { Label = Label(measure) }, .. threshold]);
    }
}
