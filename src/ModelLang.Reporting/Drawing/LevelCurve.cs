using ModelLang.Reporting.Plots;
using OxyPlot;

namespace ModelLang.Reporting.Drawing;

/// <summary>A contour as one line with gaps, which can be dashed and named in the legend as other lines are.</summary>
internal static class LevelCurve
{
    public static List<DataPoint> Of(Contour contour)
    {
        var pieces = new Dictionary<DataPoint, List<DataPoint>>();
        void Link(DataPoint from, DataPoint to) =>
            (pieces.TryGetValue(from, out List<DataPoint>? next) ? next : pieces[from] = []).Add(to);
        for (int i = 0; i + 1 < contour.X.Length; i++)
        {
            for (int j = 0; j + 1 < contour.Y.Length; j++)
            {
                foreach (DataPoint[] ends in Crossings(contour, i, j).Chunk(2))
                {
                    Link(ends[0], ends[1]);
                    Link(ends[1], ends[0]);
                }
            }
        }

        // Open curves are followed from one of their ends; what then remains is closed.
        var line = new List<DataPoint>();
        foreach (DataPoint start in pieces.Keys.OrderBy(point => pieces[point].Count % 2 == 0).ToArray())
        {
            while (pieces[start].Count > 0)
            {
                line.Add(start);
                while (pieces[line[^1]] is [DataPoint next, ..] onward)
                {
                    onward.RemoveAt(0);
                    pieces[next].Remove(line[^1]);
                    line.Add(next);
                }

                line.Add(DataPoint.Undefined);
            }
        }

        return line;
    }

    // Marching squares. Each side is read from its lower corner, so neighbouring cells find the very same point.
    private static IEnumerable<DataPoint> Crossings(Contour contour, int i, int j)
    {
        (int I, int J, int ToI, int ToJ)[] sides =
            [(i, j, i + 1, j), (i + 1, j, i + 1, j + 1), (i, j + 1, i + 1, j + 1), (i, j, i, j + 1)];
        double Height(int a, int b) => contour.Values[a, b] - contour.Level;
        return !sides.All(side => double.IsFinite(Height(side.I, side.J) - Height(side.ToI, side.ToJ))) ? []
            : from side in sides
              let low = Height(side.I, side.J)
              let high = Height(side.ToI, side.ToJ)
              where (low > 0) != (high > 0)
              let share = low / (low - high)
              select new DataPoint(
                  double.Lerp(contour.X[side.I], contour.X[side.ToI], side.I == side.ToI ? 0 : share),
                  double.Lerp(contour.Y[side.J], contour.Y[side.ToJ], side.J == side.ToJ ? 0 : share));
    }
}
