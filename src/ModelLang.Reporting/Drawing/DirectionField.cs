using ModelLang.Reporting.Plots;
using OxyPlot;
using OxyPlot.Series;

namespace ModelLang.Reporting.Drawing;

/// <summary>Arrows whose direction follows the axes' scales and whose length does not.</summary>
internal sealed class DirectionField(Arrows arrows) : XYAxisSeries
{
    private const double Length = 15, Head = 4.5;

    public override void Render(IRenderContext rc)
    {
        foreach ((double x, double y, double dx, double dy) in arrows.Field)
        {
            var direction = new ScreenVector(
                dx * XAxis.Scale / (XAxis.IsLogarithmic() ? x : 1), dy * YAxis.Scale / (YAxis.IsLogarithmic() ? y : 1));
            if (double.IsNormal(direction.Length))
            {
                Draw(rc, Transform(new DataPoint(x, y)), direction * (1 / direction.Length));
            }
        }
    }

    public override void RenderLegend(IRenderContext rc, OxyRect legendBox) =>
        Draw(rc, legendBox.Center, new ScreenVector(1, 0));

    private void Draw(IRenderContext page, ScreenPoint centre, ScreenVector unit)
    {
        const EdgeRenderingMode Smooth = EdgeRenderingMode.PreferGeometricAccuracy;
        ScreenPoint tip = centre + (unit * (Length / 2)), neck = tip - (unit * Head);
        var side = new ScreenVector(-unit.Y * Head / 2, unit.X * Head / 2);
        page.DrawLine([tip - (unit * Length), neck], arrows.Colour.ToOxy(), 0.8, Smooth);
        page.DrawPolygon([tip, neck + side, neck - side], arrows.Colour.ToOxy(), OxyColors.Undefined, 0, Smooth);
    }
}
