using ModelLang.Reporting.Plots;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace ModelLang.Reporting.Drawing;

/// <summary>A panel as the plotting library knows it: frame, axes and legend.</summary>
internal static class PanelModel
{
    public static PlotModel Of(Panel panel, string? heading, string font)
    {
        var model = new PlotModel
        {
            Title = heading ?? panel.Title,
            Subtitle = heading is null ? null : panel.Title,
            TitleFontSize = heading is null ? 13 : 16,
            TitleFontWeight = heading is null ? FontWeights.Normal : FontWeights.Bold,
            SubtitleFontSize = 13,
            DefaultFont = font,
            DefaultFontSize = 13,
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            TextColor = Colour.Ink.ToOxy(),
            PlotAreaBorderColor = Colour.Ink.ToOxy(),
            Padding = new OxyThickness(10, 10, 20, 8),
        };
        model.Axes.Add(Axes.Of(panel.X, AxisPosition.Bottom, Extent.Horizontal(panel)));
        model.Axes.Add(Axes.Of(panel.Y, AxisPosition.Left, Extent.Vertical(panel)));
        new MarkSeries(model, panel).AddAll();
        if (model.Series.Any(series => series.Title is not null))
        {
            bool isBarred = panel.Marks.OfType<HeatMap>().Any();
            model.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = isBarred ? LegendPosition.TopCenter : LegendPosition.RightTop,
                LegendOrientation = isBarred ? LegendOrientation.Horizontal : LegendOrientation.Vertical,
                LegendSymbolLength = 26,
                LegendLineSpacing = 4,
                LegendMaxWidth = isBarred ? double.NaN : 280,
            });
        }

        return model;
    }

    public static OxyColor ToOxy(this Colour colour) => OxyColor.FromUInt32(0xFF000000 | colour.Rgb);
}
