using OxyPlot;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace ModelLang.Reporting.Drawing;

/// <summary>PNG through Skia. Nothing else needs its native library, or a font.</summary>
internal static class PngCanvas
{
    private const float PixelsPerUnit = 2;

    private static readonly string[] Preferred = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans"];

    /// <summary>Calls <paramref name="draw"/> with the page and the name of a font that it has.</summary>
    public static void Write(Stream stream, double width, double height, Action<IRenderContext, string> draw)
    {
        string font = FindFont();
        using var bitmap = new SKBitmap((int)(width * PixelsPerUnit), (int)(height * PixelsPerUnit));
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        using var page = new SkiaRenderContext
        {
            SkCanvas = canvas,
            RenderTarget = RenderTarget.PixelGraphic,
            DpiScale = PixelsPerUnit,
            UseTextShaping = false,
        };
        draw(page, font);
        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        png.SaveTo(stream);
    }

    private static string FindFont()
    {
        string[] installed;
        try
        {
            installed = SKFontManager.Default.GetFontFamilies();
        }
        catch (Exception problem) when (problem is DllNotFoundException or TypeInitializationException)
        {
            throw new IOException("PNG cannot be drawn on this system; name an .svg file instead", problem);
        }

        return Preferred.Intersect(installed).Concat(installed).FirstOrDefault(name => name.Length > 0)
            ?? throw new IOException("PNG needs a font and this system has none; install one, or name an .svg file");
    }
}
