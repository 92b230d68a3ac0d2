using System.Text;
using ModelLang.Reporting.Plots;
using OxyPlot;

namespace ModelLang.Reporting.Drawing;

/// <summary>Lays a figure's panels out on a page, and writes the page.</summary>
internal static class FigureWriter
{
    private const double Width = 800, SquareHeight = 580, SingleHeight = 480, StackedHeight = 300;

    public static bool CanWrite(string path) => Has(path, ".svg") || Has(path, ".png");

    /// <summary>Writes in the format that the file's name asks for.</summary>
    public static void Write(Figure figure, string path, Stream stream)
    {
        if (Has(path, ".png"))
        {
            PngCanvas.Write(stream, Width, HeightOf(figure), (page, font) => Draw(figure, page, font));
        }
        else
        {
            stream.Write(Svg(figure, isDocument: true));
        }
    }

    /// <summary>UTF-8 text: a file of its own, or an element for an HTML page.</summary>
    public static byte[] Svg(Figure figure, bool isDocument)
    {
        using var text = new MemoryStream();
        using (var page = new SvgCanvas(text, Width, HeightOf(figure), isDocument))
        {
            Draw(figure, page, SvgCanvas.Fonts);
            page.Complete();
            page.Flush();
        }

        byte[] bytes = text.ToArray();
        return bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes;
    }

    private static bool Has(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private static double HeightOf(Figure figure) => figure.Panels.Sum(panel => HeightOf(figure, panel));

    private static double HeightOf(Figure figure, Panel panel) =>
        !panel.Y.Categories.IsEmpty ? Math.Clamp(130 + (panel.Y.Categories.Length * 24), 220, 900)
        : panel.IsSquare ? SquareHeight
        : figure.Panels.Length == 1 ? SingleHeight : StackedHeight;

    private static void Draw(Figure figure, IRenderContext page, string font)
    {
        PlotModel[] models =
            [.. figure.Panels.Select((panel, i) => PanelModel.Of(panel, i == 0 ? figure.Title : null, font))];
        double[] heights = [.. figure.Panels.Select(panel => HeightOf(figure, panel))];

        // A first layout finds the room that each panel's labels need, so that stacked axes can line up.
        foreach ((IPlotModel model, double height) in models.Zip(heights))
        {
            model.Update(updateData: true);
            model.Render(new MeasuringCanvas(page), new OxyRect(0, 0, Width, height));
        }

        double left = models.Max(model => model.PlotArea.Left), right = models.Min(model => model.PlotArea.Right);
        double top = 0;
        foreach ((PlotModel model, Panel panel, double height) in models.Zip(figure.Panels, heights))
        {
            double spare = panel.IsSquare ? Math.Max(0, right - left - model.PlotArea.Height) / 2 : 0;
            double before = left - model.PlotArea.Left + spare, after = model.PlotArea.Right - right + spare;
            ((IPlotModel)model).Render(page, new OxyRect(before, top, Width - before - after, height));
            top += height;
            if (model.GetLastPlotException() is Exception problem)
            {
                throw new InvalidOperationException($"A plot could not be drawn: {problem.Message}", problem);
            }
        }
    }
}
