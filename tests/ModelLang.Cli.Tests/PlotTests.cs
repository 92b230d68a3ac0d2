using System.Text;
using System.Xml.Linq;
using ModelLang.Reporting.Drawing;
using ModelLang.Reporting.Plots;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class PlotTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_has_labelled_axes_and_a_legend() =>
        Assert.Superset(new HashSet<string> { "Sir", "time (day)", "S", "I", "R" }, Words("run", Models.Sir));

    [Fact]
    public void A_hundred_series_have_a_short_legend() => Assert.InRange(
        Words("run", "index i = 1..100\nstate x[i] = 1\nx[k]' = -x[k] / k for k in i", "--log")
            .Count(word => word.StartsWith("x[", StringComparison.Ordinal)),
        2,
        8);

    [Fact]
    public void A_heat_map_marks_the_threshold() => Assert.Superset(
        new HashSet<string> { "beta (1/day)", "gamma (1/day)", "R0", "R0 = 1" },
        Words("sweep", Models.Sir, "--vary", "beta=0.05:0.5:8", "--vary", "gamma=0.1:0.3:8", "--measure", "r0"));

    [Fact]
    public void Thinning_a_long_series_keeps_a_peak_one_point_wide()
    {
        double[] x = [.. Enumerable.Range(0, 200_000).Select(i => (double)i)],
        y = [.. x.Select(i => i == 77_777 ? 9.0 : 1)];
        var kept = new Thinning(new Panel(new("x"), new("y"), [new Line(x, y)])).Curve(x, y, isSteps: false).ToList();
        Assert.InRange(kept.Count, 2, 5000);
        Assert.Contains(new OxyPlot.DataPoint(77_777, 9), kept);
    }

    [Fact]
    public void A_level_curve_is_one_closed_line_on_its_circle()
    {
        double[] grid = [.. Enumerable.Range(0, 41).Select(i => (i / 10.0) - 2)];
        double[,] squares = new double[41, 41];
        for (int i = 0; i < squares.Length; i++)
        {
            squares[i / 41, i % 41] = Math.Pow(grid[i / 41], 2) + Math.Pow(grid[i % 41], 2);
        }

        var line = LevelCurve.Of(new Contour(grid, grid, squares, 2.1))[..^1];
        Assert.Equal(line[0], line[^1]);
        Assert.All(line, point => Close.To(Math.Sqrt(2.1), double.Hypot(point.X, point.Y), 1e-3));
    }

    [Fact]
    public void Odd_text_and_odd_numbers_still_give_a_picture()
    {
        const string Label = "<script>&\"";
        var line = new Line([0, 1, 2], [double.NaN, double.PositiveInfinity, -1]) { Label = Label + "\u0001" };
        var figure = new Figure("t", new Panel(new("x"), new("y") { IsLog = true }, [line]));
        XElement svg = XElement.Parse(Encoding.UTF8.GetString(FigureWriter.Svg(figure, isDocument: false)));
        Assert.Contains(Label, svg.Descendants().Select(element => element.Value));
    }

    private HashSet<string> Words(string command, string model, params string[] flags)
    {
        string picture = Path.Combine(folder.Root, "picture.svg");
        Tool.Run([command, folder.Write("m.model", model), "--plot", picture, .. flags]).AssertFails(0);
        return [.. XDocument.Load(picture).Descendants().Where(part => part.Name.LocalName == "text")
            .Select(text => text.Value)];
    }
}
