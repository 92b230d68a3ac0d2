using ModelLang.Runtime.Curves;

namespace ModelLang.Runtime.Delays;

/// <summary>Where one lane's integral is divided before any sampling, as shares of its range.</summary>
internal sealed class Cuts
{
    /// <summary>Cuts closer than this are one point that was computed in two ways.</summary>
    public const double Rounding = 1e-11;

    private const int MostRepeats = 10_000;
    private double from, to;

    public List<double> Shares { get; } = [];

    public void Start(double low, double high)
    {
        (from, to) = (low, high);
        Shares.Clear();
    }

    public void Add(double point, double period, bool isPeak)
    {
        (double first, int count) = Repeats(point, point, period);
        for (int k = 0; k < count; k++)
        {
            double share = (point + ((first + k) * Math.Abs(period)) - from) / (to - from);
            if (!Add(share) || !isPeak)
            {
                continue;
            }

            // In a panel that ends 16 times as far from the peak as it starts, no flank hides before the first point.
            for (double distance = 1.0 / 16; distance > 1e-4; distance /= 16)
            {
                Add(share - distance);
                Add(share + distance);
            }
        }
    }

    /// <summary>Adds the knots, where the time of the series is linear in the variable.</summary>
    public void Add(KnotCurve knots, double atZero, double atOne, double period)
    {
        double scale = atOne - atZero, a = atZero + (scale * knots.Earliest), b = atZero + (scale * knots.Latest);
        (double first, int count) = Repeats(Math.Min(a, b), Math.Max(a, b), period);
        for (int k = 0; k < count; k++)
        {
            double origin = atZero + ((first + k) * Math.Abs(period));
            int one = knots.Find((from - origin) / scale), other = knots.Find((to - origin) / scale);
            for (int knot = Math.Min(one, other); knot <= Math.Max(one, other); knot++)
            {
                Add((origin + (scale * knots[knot]) - from) / (to - from));
            }
        }
    }

    public bool Add(double share)
    {
        bool isInside = share is > Rounding and < 1 - Rounding;
        if (isInside)
        {
            Shares.Add(share);
        }

        return isInside;
    }

    /// <summary>The whole numbers of periods that move a stretch into the range.</summary>
    private (double First, int Count) Repeats(double low, double high, double period)
    {
        if (period == 0)
        {
            return (0, 1);
        }

        double first = Math.Ceiling((Math.Min(from, to) - high) / Math.Abs(period));
        double count = Math.Floor((Math.Max(from, to) - low) / Math.Abs(period)) - first + 1;
        return (first, count <= MostRepeats ? (int)count : 0);
    }
}
