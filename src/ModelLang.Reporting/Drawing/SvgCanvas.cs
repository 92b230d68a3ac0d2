using System.Xml;
using OxyPlot;

namespace ModelLang.Reporting.Drawing;

/// <summary>SVG in which text stays text, so that it can be searched and edited.</summary>
internal sealed class SvgCanvas(Stream stream, double width, double height, bool isDocument) : SvgRenderContext(
    stream, width, height, isDocument, new MeasuringCanvas(), OxyColors.White, useVerticalTextAlignmentWorkaround: true)
{
    public const string Fonts = "Helvetica, Arial, sans-serif";

    public override void DrawText(
        ScreenPoint p, string text, OxyColor c, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        string legal = string.Concat((text ?? "").EnumerateRunes()
            .Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));

        // The library puts the baseline where the foot of the descenders belongs.
        (double sin, double cos) = double.SinCosPi(rotate / 180);
        base.DrawText(p + (new ScreenVector(sin, -cos) * (0.22 * fontSize)), legal, c, fontFamily, fontSize, fontWeight,
            rotate, halign, valign, maxSize);
    }
}
