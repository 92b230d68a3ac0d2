using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Drawing;

/// <summary>The stretch of an axis that is shown.</summary>
internal readonly record struct Extent(double Low, double High)
{
    private const double Padding = 0.04, Largest = 1e300;

    public static Extent Horizontal(Panel panel) => Of(
        panel.X,
        isPadded: panel.Marks.Any(mark => mark is Points { Size: > 1 } or Bars or Note),
        panel.Marks.SelectMany(mark => mark switch
        {
            Line line => line.X,
            Points points => points.X,
            Band band => band.X,
            Bars bars => bars.Values.Append(0),
            Arrows arrows => arrows.Field.Select(arrow => arrow.X),
            HeatMap map => Edges(map.X),
            Contour contour => contour.X,
            _ => [],
        }));

    public static Extent Vertical(Panel panel) => Of(
        panel.Y,
        isPadded: !panel.Marks.OfType<HeatMap>().Any(),
        panel.Marks.SelectMany(mark => mark switch
        {
            Line line => line.Y,
            Points points => points.Y,
            Band band => band.Low.Concat(band.High),
            Arrows arrows => arrows.Field.Select(arrow => arrow.Y),
            HeatMap map => Edges(map.Y),
            Contour contour => contour.Y,
            _ => [],
        }));

    public static bool IsShown(Scale scale, double value) => Math.Abs(value) < Largest && (!scale.IsLog || value > 0);

    /// <summary>The borders of the cells around some increasing centres.</summary>
    public static double[] Edges(double[] centres) => centres.Length == 1
        ? [centres[0] - 0.5, centres[0] + 0.5]
        :
        [
            (1.5 * centres[0]) - (0.5 * centres[1]),
            .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2),
            (1.5 * centres[^1]) - (0.5 * centres[^2]),
        ];

    public static Extent Of(Scale scale, bool isPadded, IEnumerable<double> values)
    {
        if (!scale.Categories.IsEmpty)
        {
            return new Extent(-0.5, scale.Categories.Length - 0.5);
        }

        double Place(double value) => scale.IsLog ? Math.Log10(value) : value;
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values.Where(value => IsShown(scale, value)))
        {
            (low, high) = (Math.Min(low, Place(value)), Math.Max(high, Place(value)));
        }

        (low, high) = low <= high ? (low, high) : (0, 1);
        double? givenLow = scale.Low is double a && IsShown(scale, a) ? Place(a) : null;
        double? givenHigh = scale.High is double b && IsShown(scale, b) ? Place(b) : null;
        double margin = isPadded ? Padding * ((givenHigh ?? high) - (givenLow ?? low)) : 0;
        (low, high) = (givenLow ?? low - margin, givenHigh ?? high + margin);

        // A constant would otherwise show its rounding errors across the whole panel.
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (!(high - low > 1e-9 * size))
        {
            double half = size == 0 || scale.IsLog ? 1 : 0.1 * size;
            (low, high) = (low - half, low + half);
        }

        return scale.IsLog
            ? new Extent(Math.Max(Math.Pow(10, low), 1 / Largest), Math.Min(Math.Pow(10, high), Largest))
            : new Extent(low, high);
    }
}
