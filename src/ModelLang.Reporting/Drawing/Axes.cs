using System.Globalization;
using ModelLang.Reporting.Plots;
using OxyPlot;
using OxyPlot.Axes;

namespace ModelLang.Reporting.Drawing;

/// <summary>Axes and the numbers along them.</summary>
internal static class Axes
{
    private const int MostCategories = 44, MostCategoriesAcross = 12, LongestCategory = 28;

    public static Axis Of(Scale scale, AxisPosition position, Extent extent)
    {
        Axis axis = scale.IsLog ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = scale.Label.Length == 0 ? null : scale.Label;
        axis.AxisTitleDistance = 12;
        axis.MinorTickSize = 0;
        axis.MajorTickSize = 5;
        axis.IntervalLength = position == AxisPosition.Bottom ? 80 : 45;
        (axis.Minimum, axis.Maximum) = (extent.Low, extent.High);
        axis.LabelFormatter = value => Label(value, scale.IsLog ? null : extent);
        if (scale.Categories.IsEmpty)
        {
            axis.MajorGridlineStyle = LineStyle.Solid;
            axis.MajorGridlineColor = OxyColor.FromRgb(0xEB, 0xEB, 0xEB);
            return axis;
        }

        int most = position == AxisPosition.Left ? MostCategories : MostCategoriesAcross;
        axis.MajorStep = axis.MinorStep = Math.Ceiling((double)scale.Categories.Length / most);
        axis.LabelFormatter = value => scale.Categories.ElementAtOrDefault((int)Math.Round(value)) switch
        {
            { Length: > LongestCategory } name => name[..LongestCategory] + "…",
            var name => name ?? "",
        };
        (axis.StartPosition, axis.EndPosition) = position == AxisPosition.Left ? (1, 0) : (0, 1);
        return axis;
    }

    /// <summary>A tick's number. On a linear axis all share one notation, which the axis's extent decides.</summary>
    public static string Label(double value, Extent? linear)
    {
        double size = linear is Extent extent ? Math.Max(-extent.Low, extent.High) : value;
        if (Math.Abs(value) <= 1e-12 * size)
        {
            return "0";
        }

        // Ticks are found by sums or by powers, and carry their rounding errors.
        value = double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        string text;
        if (size is >= 1e-3 and < 1e6)
        {
            text = value.ToString("0.############", CultureInfo.InvariantCulture);
        }
        else
        {
            string[] parts = value.ToString("0.##########e0", CultureInfo.InvariantCulture).Split('e');
            text = $"{(parts[0] == "1" && linear is null ? "" : parts[0] + "×")}10^{{{parts[1]}}}";
        }

        return text.Replace('-', '−');
    }
}
