namespace ModelLang.Runtime.Curves;

/// <summary>
/// The position of a time among knots. Its floor is exactly the index of the last knot reached, and −1 before
/// the first. It never passes the number of knots, so nothing switches beyond the data.
/// </summary>
internal sealed class KnotCurve : Curve
{
    private const double Rounding = 1e-15;
    private readonly double[] times;
    private readonly double knotsPerTime;
    private Curve? derivative;

    public KnotCurve(ReadOnlySpan<double> knots)
    {
        times = knots.ToArray();
        knotsPerTime = times.Length > 1 ? (times.Length - 1) / (times[^1] - times[0]) : 1;
        double slack = Rounding * Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));
        (Earliest, Latest) = (times[0] - slack, times[^1] + slack);
    }

    /// <summary>The first knot, less the few ulp that a computed time may be out by.</summary>
    public double Earliest { get; }

    public double Latest { get; }

    public int Count => times.Length;

    internal override Curve Derivative => derivative ??=
        new PiecewiseCubic(this, [.. Enumerable.Range(0, Count).Select(knot => new Cubic(1 / Gap(knot)))]);

    public double this[int knot] => times[knot];

    /// <summary>The last knot at or before a time, or else the first.</summary>
    public int Find(double x)
    {
        // Most data are evenly spaced.
        int guess = Math.Clamp((int)((x - times[0]) * knotsPerTime), 0, times.Length - 1);
        if (times[guess] <= x && (guess == times.Length - 1 || x < times[guess + 1]))
        {
            return guess;
        }

        int found = times.AsSpan().BinarySearch(x);
        return found >= 0 ? found : Math.Max(~found - 1, 0);
    }

    internal override double Value(double x)
    {
        int knot = Find(x);
        double position = knot + ((x - times[knot]) / Gap(knot));
        return x < times[0]
            ? Math.Clamp(position, -0.5, -double.Epsilon)
            : Math.Min(position, knot == Count - 1 ? knot + 0.5 : Math.BitDecrement(knot + 1));
    }

    internal override (double Low, double High) Range(double low, double high) => (Value(low), Value(high));

    private double Gap(int knot) => knot < Count - 1 ? times[knot + 1] - times[knot] : 1 / knotsPerTime;
}
