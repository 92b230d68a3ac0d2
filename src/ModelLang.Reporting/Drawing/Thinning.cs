using ModelLang.Reporting.Plots;
using OxyPlot;

namespace ModelLang.Reporting.Drawing;

/// <summary>Drops the points that would not change the picture, so that a file's size is bounded by its page.</summary>
internal sealed class Thinning(Panel panel)
{
    private const int Columns = 1200, Rows = 800;

    private readonly Extent across = Extent.Horizontal(panel), up = Extent.Vertical(panel);

    /// <summary>Where a point lies in the panel, from 0 to 1 each way.</summary>
    public (double Across, double Up) Fractions(double x, double y) =>
        (Fraction(panel.X, across, x), Fraction(panel.Y, up, y));

    /// <summary>
    /// Of each stretch within one pixel column, keeps the ends and the extremes, so that no peak is lost.
    /// </summary>
    public IEnumerable<DataPoint> Curve(IReadOnlyList<double> x, IReadOnlyList<double> y, bool isSteps)
    {
        for (int first = 0, last; first < x.Count; first = last + 1)
        {
            int lowest = last = first, highest = first;
            if (!IsShown(x[first], y[first]))
            {
                yield return DataPoint.Undefined;
                continue;
            }

            double column = Column(x[first]);
            while (last + 1 < x.Count && IsShown(x[last + 1], y[last + 1]) && Column(x[last + 1]) == column)
            {
                last++;
                (lowest, highest) = (y[last] < y[lowest] ? last : lowest, y[last] > y[highest] ? last : highest);
            }

            if (isSteps && first > 0 && IsShown(x[first], y[first - 1]))
            {
                yield return new DataPoint(x[first], y[first - 1]);
            }

            foreach (int i in new SortedSet<int> { first, lowest, highest, last })
            {
                yield return new DataPoint(x[i], y[i]);
            }
        }
    }

    /// <summary>One point per pixel.</summary>
    public IEnumerable<DataPoint> Cloud(IReadOnlyList<double> x, IReadOnlyList<double> y) => x
        .Zip(y, (a, b) => new DataPoint(a, b))
        .Where(point => IsShown(point.X, point.Y))
        .DistinctBy(point => (Column(point.X), Math.Floor(Rows * Fraction(panel.Y, up, point.Y))));

    private static double Fraction(Scale scale, Extent extent, double value) => scale.IsLog
        ? (Math.Log(value) - Math.Log(extent.Low)) / (Math.Log(extent.High) - Math.Log(extent.Low))
        : (value - extent.Low) / (extent.High - extent.Low);

    private double Column(double x) => Math.Floor(Columns * Fraction(panel.X, across, x));

    private bool IsShown(double x, double y) => Extent.IsShown(panel.X, x) && Extent.IsShown(panel.Y, y);
}
