using ModelLang.Reporting.Plots;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ModelLang.Reporting.Drawing;

/// <summary>A heat map and its colour bar.</summary>
internal static class HeatSeries
{
    private const int MostRectangles = 4096;

    public static Series Of(HeatMap map, PlotModel model)
    {
        var extent = Extent.Of(new Scale(""), isPadded: false, map.Values.Cast<double>());
        model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Palette = OxyPalettes.Viridis(),
            InvalidNumberColor = OxyColors.White,
            Title = map.Label,
            Minimum = extent.Low,
            Maximum = extent.High,
            AxisTitleDistance = 8,
            AxisDistance = 12,
            MajorTickSize = 14,
            MinorTickSize = 0,
            TickStyle = TickStyle.Outside,
            TicklineColor = OxyColors.Transparent,
            IntervalLength = 45,
            LabelFormatter = value => Axes.Label(value, extent),
        });

        double[] xs = Extent.Edges(map.X), ys = Extent.Edges(map.Y);
        if (map.Values.Length > MostRectangles && IsEven(xs) && IsEven(ys))
        {
            return new HeatMapSeries
            {
                CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
                X0 = xs[0],
                X1 = xs[^1],
                Y0 = ys[0],
                Y1 = ys[^1],
                Data = map.Values,
                Interpolate = false,
            };
        }

        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        cells.Items.AddRange(
            from i in Enumerable.Range(0, map.X.Length)
            from j in Enumerable.Range(0, map.Y.Length)
            where double.IsFinite(map.Values[i, j])
            select new RectangleItem(xs[i], xs[i + 1], ys[j], ys[j + 1], map.Values[i, j]));
        return cells;
    }

    private static bool IsEven(double[] edges) => edges.Zip(edges.Skip(1), (a, b) => b - a)
        .All(width => Math.Abs((width / (edges[1] - edges[0])) - 1) < 1e-3);
}
