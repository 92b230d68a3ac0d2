using System.Runtime.InteropServices;
using ModelLang.Runtime.Curves;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>
/// Gauss-Legendre quadrature on equal panels between the cuts. It needs no branch on a value, so it serves for
/// derivatives and intervals too. Its caller judges the error, by asking again with more panels.
/// </summary>
internal sealed class FixedQuadrature<V>(Stack<FixedQuadrature<V>> spare) : Quadrature<V>
    where V : unmanaged, IArithmetic<V>
{
    /// <summary>Enough for a kernel given as a table. A longer series is a record over time, and cannot rest.</summary>
    private const int MostKnots = 128;

    /// <summary>The ends of the pieces as shares of the range, in order.</summary>
    private readonly List<V> ends = [];
    private V low, high, start, end, width, sum, total;
    private int panels, piece, taken;
    private bool tapers, isDeep;
    private double weight;

    private (double Place, double Weight)[] LastPanel => tapers ? LegendreRule.Tapered : LegendreRule.Points;

    /// <summary>Only beside 0 can points come as close as a strong singularity needs.</summary>
    private (double Place, double Weight)[] FirstPanel => isDeep ? LegendreRule.Deep : LastPanel;

    private int PointsInPiece => ((panels - 2) * LegendreRule.Size) + FirstPanel.Length + LastPanel.Length;

    public FixedQuadrature<V> Start(V from, V to, int count)
    {
        (low, high, panels, total, piece, taken, tapers) = (from, to, Math.Max(count, 2), V.Of(0), 0, 0, false);
        ends.Clear();
        ends.AddRange(V.Of(0), V.Of(1));
        return this;
    }

    public override void Cut(in V place, in V period) => Insert(ShareAt(place));

    public override void Focus(in V place, in V period)
    {
        V share = ShareAt(place), isInside = V.Less(V.Of(0), share) * V.Less(share, V.Of(1));
        for (int side = -1; side <= 1; side++)
        {
            Insert(V.If(isInside, share + V.Of(side / 64.0), V.Of(0)));
        }
    }

    public override void CutAtKnots(SeriesCurve series, in V atOne, in V atZero, in V period)
    {
        // With so few panels, the caller wants only a rough value.
        var knots = (KnotCurve)series.Knots;
        for (int knot = 0; panels > 2 && knots.Count <= MostKnots && knot < knots.Count; knot++)
        {
            Insert(ShareAt(atZero + ((atOne - atZero) * V.Of(knots[knot]))));
        }
    }

    public override void Taper() => tapers = true;

    public override bool Next(out V point)
    {
        if (taken == 0 && piece + 1 < ends.Count)
        {
            start = piece == 0 ? low : end;
            end = piece + 2 == ends.Count ? high : low + ((high - low) * ends[piece + 1]);
            (width, sum) = ((end - start) / V.Of(panels), V.Of(0));
            isDeep = tapers && piece == 0 && V.IsZero(low);
        }

        // The last panel is measured from its far end, so that points very close to that end stay apart from it.
        int fromEnd = PointsInPiece - 1 - taken;
        (int panel, int node) = Math.DivRem(taken - FirstPanel.Length, LegendreRule.Size);
        bool isFirst = taken < FirstPanel.Length, isLast = fromEnd < LastPanel.Length;
        (double place, weight) = isFirst ? FirstPanel[taken] : isLast ? LastPanel[fromEnd] : LegendreRule.Points[node];
        point = isLast ? end - (width * V.Of(place)) : start + (width * V.Of(isFirst ? place : panel + 1 + place));
        return piece + 1 < ends.Count;
    }

    public override void Add(in V value)
    {
        // So close to 0 a harmless formula, such as a^-3·exp(−1/a), may give ∞·0.
        V term = value * V.Of(weight);
        sum += isDeep && weight < 1e-13 ? V.If(V.IsNumber(term * V.Of(0)), term, V.Of(0)) : term;
        if (++taken == PointsInPiece)
        {
            total += sum * width;
            (piece, taken) = (piece + 1, 0);
        }
    }

    public override V Finish()
    {
        spare.Push(this);
        return total;
    }

    private static ReadOnlySpan<byte> BitsOf(in V value) => MemoryMarshal.AsBytes(new ReadOnlySpan<V>(in value));

    private V ShareAt(V place) => (place - low) / (high - low);

    private void Insert(V share)
    {
        // An empty piece would cost as much as any other, and the integrand may be infinite at its one point.
        share = V.If(V.Less(V.Of(0), share) * V.Less(share, V.Of(1)), share, V.Of(0));
        foreach (V known in ends)
        {
            if (BitsOf(in known).SequenceEqual(BitsOf(in share)))
            {
                return;
            }
        }

        for (int k = 1; k < ends.Count; k++)
        {
            V isEarlier = V.Less(share, ends[k]);
            (ends[k], share) = (V.If(isEarlier, share, ends[k]), V.If(isEarlier, ends[k], share));
        }

        ends.Add(share);
    }
}

/// <summary>Gauss-Legendre points from 0 to 1, by Newton's method on the three-term recurrence.</summary>
file static class LegendreRule
{
    public const int Size = 16;

    public static (double Place, double Weight)[] Points { get; } = [.. Enumerable.Range(0, Size).Select(Point)];

    /// <summary>
    /// For a fractional power of the distance from 0: five panels, each a fifth of the one before, and then u = v⁴.
    /// </summary>
    public static (double Place, double Weight)[] Tapered { get; } =
    [
        .. Points.Select(point =>
            (Math.Pow(point.Place, 4) / 3125, 4 * Math.Pow(point.Place, 3) * point.Weight / 3125)),
        .. Enumerable.Range(1, 5).Select(level => Math.Pow(5, -level)).SelectMany(near =>
            Points.Select(point => (near * (1 + (4 * point.Place)), 4 * near * point.Weight))),
    ];

    /// <summary>
    /// For a power as low as −0.95: the same five panels, and then panels over the logarithm down to 1e-130. Below that
    /// the derivative of such a power would soon overflow.
    /// </summary>
    public static (double Place, double Weight)[] Deep { get; } =
    [
        .. new[] { (Math.Log(3125), 18), (18, 40), (40, 80), (80, 160), (160.0, 300) }.SelectMany(depths =>
            from point in Points
            let place = Math.Exp(-double.Lerp(depths.Item1, depths.Item2, point.Place))
            select (place, place * (depths.Item2 - depths.Item1) * point.Weight)),
        .. Tapered[Size..],
    ];

    private static (double, double) Point(int index)
    {
        double x = Math.Cos(Math.PI * (index + 0.75) / (Size + 0.5)), slope = 0;
        for (int iteration = 0; iteration < 6; iteration++)
        {
            double value = 1, before = 0;
            for (int n = 1; n <= Size; n++)
            {
                (value, before) = (((((2 * n) - 1) * x * value) - ((n - 1) * before)) / n, value);
            }

            slope = Size * ((x * value) - before) / ((x * x) - 1);
            x -= value / slope;
        }

        return ((1 - x) / 2, 1 / ((1 - (x * x)) * slope * slope));
    }
}
