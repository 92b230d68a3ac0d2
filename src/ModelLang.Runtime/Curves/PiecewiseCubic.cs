namespace ModelLang.Runtime.Curves;

/// <summary>A cubic in the time since the knot at which it starts.</summary>
internal readonly record struct Cubic(double C0, double C1 = 0, double C2 = 0, double C3 = 0)
{
    public Cubic Derivative => new(C1, 2 * C2, 3 * C3);

    public double At(double x) => C0 + (x * (C1 + (x * (C2 + (x * C3)))));

    public (double Low, double High) Range(double from, double to)
    {
        double low = Math.Min(At(from), At(to)), high = Math.Max(At(from), At(to));
        double q = -(C2 + Math.CopySign(Math.Sqrt((C2 * C2) - (3 * C3 * C1)), C2));
        foreach (double turn in (ReadOnlySpan<double>)[q / (3 * C3), C1 / q])
        {
            if (turn > from && turn < to)
            {
                (low, high) = (Math.Min(low, At(turn)), Math.Max(high, At(turn)));
            }
        }

        return (low, high);
    }
}

/// <summary>One cubic from each knot to the next. The last serves the last knot alone.</summary>
internal sealed class PiecewiseCubic(KnotCurve knots, Cubic[] pieces) : Curve
{
    // A segment tree of the pieces' ranges. Threads may race to build these two, and get equal results.
    private (double Low, double High)[]? ranges;
    private PiecewiseCubic? derivative;

    internal override Curve Derivative =>
        derivative ??= new PiecewiseCubic(knots, Array.ConvertAll(pieces, piece => piece.Derivative));

    internal override double Value(double x)
    {
        if (!(x >= knots.Earliest && x <= knots.Latest))
        {
            return double.NaN;
        }

        int piece = knots.Find(x);
        return pieces[piece].At(Since(piece, x));
    }

    internal override (double Low, double High) Range(double low, double high)
    {
        if (!(high >= knots.Earliest && low <= knots.Latest))
        {
            return (double.NaN, double.NaN);
        }

        int first = knots.Find(low), last = knots.Find(high);
        (double, double) range = pieces[first].Range(Since(first, low), Since(first, high));
        if (first == last)
        {
            return range;
        }

        range = Join(range, pieces[last].Range(0, Since(last, high)));
        (double, double)[] tree = ranges ??= BuildRanges();
        for (int left = first + 1 + pieces.Length, right = last + pieces.Length; left < right; left /= 2, right /= 2)
        {
            range = left % 2 == 1 ? Join(range, tree[left++]) : range;
            range = right % 2 == 1 ? Join(range, tree[--right]) : range;
        }

        return range;
    }

    private static (double Low, double High) Join((double Low, double High) a, (double Low, double High) b) =>
        (Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    private double Since(int piece, double x) =>
        Math.Clamp(x, knots[piece], knots[Math.Min(piece + 1, pieces.Length - 1)]) - knots[piece];

    private (double, double)[] BuildRanges()
    {
        var tree = new (double, double)[2 * pieces.Length];
        for (int node = tree.Length - 1; node > 0; node--)
        {
            int piece = node - pieces.Length;
            tree[node] = piece >= 0
                ? pieces[piece].Range(0, Since(piece, double.PositiveInfinity))
                : Join(tree[2 * node], tree[(2 * node) + 1]);
        }

        return tree;
    }
}
