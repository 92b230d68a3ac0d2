using OxyPlot;

namespace ModelLang.Reporting.Drawing;

/// <summary>Measures text as a page does, and draws nothing. Without a page it estimates, for Helvetica.</summary>
internal sealed class MeasuringCanvas(IRenderContext? page = null) : ClippingRenderContext
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        page?.MeasureText(text, fontFamily, fontSize, fontWeight)
        ?? new OxySize((text ?? "").Sum(Advance) * fontSize * (fontWeight > 500 ? 1.08 : 1), 1.15 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight,
        double rotate, HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
    }

    protected override void ResetClip()
    {
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    private static double Advance(char c) => c switch
    {
        ' ' or '.' or ',' or 'i' or 'j' or 'l' or 'I' or 'f' or 't' or '[' or ']' or '\'' => 0.29,
        '(' or ')' or '-' or 'r' => 0.34,
        'm' or 'w' or 'M' or 'W' or '…' or >= '\u2e80' => 0.92,
        _ => char.IsUpper(c) ? 0.72 : 0.57,
    };
}
