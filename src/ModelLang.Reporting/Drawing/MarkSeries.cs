using ModelLang.Reporting.Plots;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace ModelLang.Reporting.Drawing;

/// <summary>Turns a panel's marks into the plotting library's series.</summary>
internal sealed class MarkSeries(PlotModel model, Panel panel)
{
    private readonly HashSet<string> labelled = [];
    private readonly Thinning thinning = new(panel);

    public void AddAll()
    {
        foreach (Mark mark in panel.Marks)
        {
            Series? series = mark switch
            {
                Line line => Curve(line.Dash, line.Width, line.Colour, thinning.Curve(line.X, line.Y, line.IsSteps)),
                Contour contour => Curve(contour.Dash, contour.Width, contour.Colour, LevelCurve.Of(contour)),
                Guide guide => Curve(Dash.Dotted, 1.2, guide.Colour, Across(guide)),
                Points points => Scatter(points),
                Band band => Area(band),
                Bars bars => Rectangles(bars),
                Arrows arrows => new DirectionField(arrows),
                HeatMap map => HeatSeries.Of(map, model),
                _ => null,
            };
            if (series is not null)
            {
                series.Title = mark is not HeatMap && mark.Label is string label && labelled.Add(label) ? label : null;
                model.Series.Add(series);
            }
            else if (mark is Note note && Extent.IsShown(panel.X, note.X) && Extent.IsShown(panel.Y, note.Y))
            {
                model.Annotations.Add(Words(note));
            }
        }
    }

    private static LineSeries Curve(Dash dash, double width, Colour colour, IEnumerable<DataPoint> points)
    {
        var series = new LineSeries
        {
            Color = colour.ToOxy(),
            StrokeThickness = width,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 0.5,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            Dashes = dash switch
            {
                Dash.Dashed => [4, 2.5],
                Dash.Dotted => [1.2, 2],
                Dash.DashDot => [5, 2, 1.2, 2],
                _ => null,
            },
        };
        series.Points.AddRange(points);
        return series;
    }

    private DataPoint[] Across(Guide guide) => !Extent.IsShown(guide.IsVertical ? panel.X : panel.Y, guide.Value) ? []
        : guide.IsVertical ? [new(guide.Value, model.Axes[1].Minimum), new(guide.Value, model.Axes[1].Maximum)]
        : [new(model.Axes[0].Minimum, guide.Value), new(model.Axes[0].Maximum, guide.Value)];

    private ScatterSeries Scatter(Points points)
    {
        var series = new ScatterSeries
        {
            MarkerType = points.Size <= 1 ? MarkerType.Square : Enum.Parse<MarkerType>(points.Shape.ToString()),
            MarkerSize = points.Size,
            MarkerFill = points.IsHollow ? OxyColors.White : points.Colour.ToOxy(),
            MarkerStroke = points.Colour.ToOxy(),
            MarkerStrokeThickness = points.IsHollow || points.Shape == Shape.Cross ? 1.5 : 0,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(thinning.Cloud(points.X, points.Y).Select(point => new ScatterPoint(point.X, point.Y)));
        return series;
    }

    private AreaSeries Area(Band band)
    {
        var series = new AreaSeries
        {
            Fill = OxyColor.FromAColor(56, band.Colour.ToOxy()),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            StrokeThickness = 0,
        };
        double Floor(double value) => panel.Y.IsLog ? Math.Max(value, model.Axes[1].Minimum) : value;
        series.Points.AddRange(thinning.Curve(band.X, [.. band.Low.Select(Floor)], isSteps: false));
        series.Points2.AddRange(thinning.Curve(band.X, [.. band.High.Select(Floor)], isSteps: false));
        return series;
    }

    private RectangleBarSeries Rectangles(Bars bars)
    {
        const double Filled = 0.7;
        List<Bars> all = [.. panel.Marks.OfType<Bars>()];
        double thickness = Filled / all.Count, offset = (all.IndexOf(bars) * thickness) - (Filled / 2);
        var series = new RectangleBarSeries { FillColor = bars.Colour.ToOxy(), StrokeThickness = 0 };
        foreach ((int row, double value) in bars.Values.Index().Where(bar => Extent.IsShown(panel.X, bar.Item)))
        {
            double origin = panel.X.IsLog ? model.Axes[0].Minimum : 0;
            series.Items.Add(new RectangleBarItem(origin, row + offset, value, row + offset + thickness));
        }

        return series;
    }

    // The words go towards the middle, so that the frame never cuts them.
    private TextAnnotation Words(Note note)
    {
        (double across, double up) = thinning.Fractions(note.X, note.Y);
        bool isLeft = across > 0.75, isBelow = up > 0.9;
        return new TextAnnotation
        {
            Text = note.Text,
            TextPosition = new DataPoint(note.X, note.Y),
            Offset = new ScreenVector(isLeft ? -7 : 7, isBelow ? 5 : -5),
            TextHorizontalAlignment = isLeft ? HorizontalAlignment.Right : HorizontalAlignment.Left,
            TextVerticalAlignment = isBelow ? VerticalAlignment.Top : VerticalAlignment.Bottom,
            Padding = new OxyThickness(0),
            StrokeThickness = 0,
            FontSize = 12,
        };
    }
}
