namespace ModelLang.Runtime.Numbers;

internal readonly partial record struct Interval
{
    // Eight to sixteen ulp, which covers the error of the system's functions and of the lanes' own.
    private const double Slack = 1.8e-15;

    private static Interval Positive => new(0, double.PositiveInfinity);

    private static Interval FromMinusOne => new(-1, double.PositiveInfinity);

    private static Interval Unit => new(-1, 1);

    public static Interval Power(Interval a, Interval b)
    {
        if (b.IsPoint && double.IsInteger(b.Low))
        {
            return WholePower(a, b.Low).BrokenIf(Broken(a, b) || (b.Low < 0 && a.Contains(0)));
        }

        Interval result = PositivePower(Intersect(a, Positive), b);
        if (a.Low < 0 && Math.Ceiling(b.Low) <= b.High)
        {
            // A negative base has powers of either sign at the whole exponents.
            double size = PositivePower(Intersect(-a, Positive), b).High;
            result = Hull(result, new(-size, size));
        }

        return result.BrokenIf(Broken(a, b) || a.Low < 0 || (a.Low == 0 && b.Low <= 0));
    }

    public static Interval Exp(Interval a) =>
        (a.Magnitude == 0 ? Of(1) : Intersect(Widened(Math.Exp(a.Low), Math.Exp(a.High)), Positive))
        .BrokenIf(a.isBroken);

    public static Interval Log(Interval a) => Rising(Math.Log, Intersect(a, Positive)).BrokenIf(a.Low <= 0);

    public static Interval Log10(Interval a) => Rising(Math.Log10, Intersect(a, Positive)).BrokenIf(a.Low <= 0);

    public static Interval Expm1(Interval a) =>
        Intersect(Rising(static x => Scalar.Expm1(new(x)).Value, a), FromMinusOne);

    public static Interval Log1p(Interval a) =>
        Rising(Scalar.OfLog1p, Intersect(a, FromMinusOne)).BrokenIf(a.Low <= -1);

    public static Interval Sqrt(Interval a) => Abs(Rising(Math.Sqrt, Intersect(a, Positive))).BrokenIf(a.Low < 0);

    public static Interval Sin(Interval a) => Wave(a, Math.Sin(a.Low), Math.Sin(a.High), crest: 0.25);

    public static Interval Cos(Interval a) => Wave(a, Math.Cos(a.Low), Math.Cos(a.High), crest: 0);

    public static Interval Tan(Interval a) =>
        Reaches(a, 0.25) || Reaches(a, 0.75) ? Whole.BrokenIf(true) : Rising(Math.Tan, a);

    public static Interval Asin(Interval a) => Rising(Math.Asin, Intersect(a, Unit)).BrokenIf(a.Magnitude > 1);

    public static Interval Acos(Interval a) =>
        Rising(static x => Math.Acos(-x), Intersect(-a, Unit)).BrokenIf(a.Magnitude > 1);

    public static Interval Atan(Interval a) => Rising(Math.Atan, a);

    public static Interval Atan2(Interval y, Interval x)
    {
        if (y.IsEmpty || x.IsEmpty)
        {
            return Empty;
        }

        // Away from the jump, the extremes of the angle over a box are at its corners.
        bool jumps = x.Low < 0 && y.Low < 0 && y.High >= 0;
        Interval angles = jumps ? new(-Math.PI, Math.PI) : Hull(Side(y.Low), Side(y.High));
        return (y.Magnitude == 0 && x.Low >= 0 ? Of(0) : Widened(angles.Low, angles.High))
            .BrokenIf(Broken(y, x) || jumps || (y.Contains(0) && x.Contains(0)));

        Interval Side(double height) =>
            Hull(Of(Scalar.Atan2(new(height), new(x.Low)).Value), Of(Scalar.Atan2(new(height), new(x.High)).Value));
    }

    public static Interval Sinh(Interval a) => Rising(Math.Sinh, a);

    public static Interval Cosh(Interval a) => Rising(Math.Cosh, Abs(a));

    public static Interval Tanh(Interval a) => Intersect(Rising(Math.Tanh, a), Unit);

    /// <summary>Between its poles it rises with x and falls with c, so two corners bound it.</summary>
    public static Interval Saturate(Interval x, Interval c)
    {
        Interval divisor = Of(1) + (c * x);
        return divisor.IsEmpty || divisor.Contains(0) || double.IsInfinity(c.Magnitude)
            ? x / divisor
            : new(Corner(x.Low, c.High).Low, Corner(x.High, c.Low).High, Broken(x, c));

        static Interval Corner(double x, double c) =>
            c == 0 || x == 0 ? Of(x)
            : SaturationOf<Scalar>(new(x), new(c)).Value is var value && c * x >= -0.5 ? Widened(value, value)
            : Of(x) / (Of(1) + (Of(c) * Of(x)));
    }

    // A default of the interface can be reached only through a type parameter.
    private static V SaturationOf<V>(V x, V c)
        where V : unmanaged, IArithmetic<V> => V.Saturate(x, c);

    // These functions give 0 only where they are exactly 0.
    private static Interval Rising(Func<double, double> function, Interval a)
    {
        double low = function(a.Low), high = a.IsPoint ? low : function(a.High);
        Interval wide = Widened(low, high);
        return new(low == 0 ? 0 : wide.Low, high == 0 ? 0 : wide.High, a.isBroken);
    }

    private static Interval Widened(double low, double high) => new(
        Math.BitDecrement(low * (low > 0 ? 1 - Slack : 1 + Slack)),
        Math.BitIncrement(high * (high > 0 ? 1 + Slack : 1 - Slack)));

    private static Interval Wave(Interval a, double first, double last, double crest)
    {
        if (a.IsEmpty || a.Magnitude == 0)
        {
            return Of(first).BrokenIf(a.isBroken);
        }

        Interval ends = Widened(Math.Min(first, last), Math.Max(first, last));
        return new(
            Reaches(a, crest + 0.5) ? -1 : Math.Max(ends.Low, -1),
            Reaches(a, crest) ? 1 : Math.Min(ends.High, 1),
            a.isBroken);
    }

    /// <summary>Whether an angle may reach this fraction of a turn.</summary>
    private static bool Reaches(Interval angle, double fraction)
    {
        double slack = Slack * (1 + (angle.Magnitude / Math.Tau));
        return double.IsInfinity(slack)
            || Math.Ceiling((angle.Low / Math.Tau) - fraction - slack) <= (angle.High / Math.Tau) - fraction + slack;
    }

    private static Interval WholePower(Interval a, double exponent) =>
        exponent == 0 ? Of(1)
        : exponent == 1 ? a
        : double.IsEvenInteger(exponent) ? PositivePower(Abs(a), Of(exponent))
        : Hull(
            PositivePower(Intersect(a, Positive), Of(exponent)), -PositivePower(Intersect(-a, Positive), Of(exponent)));

    // The power is monotone in each argument, so its extremes are at the corners.
    private static Interval PositivePower(Interval a, Interval b)
    {
        if (a.IsEmpty || b.IsEmpty || (a.High == 0 && b.Low > 0))
        {
            return b.IsEmpty ? b : a;
        }

        Interval corners = Hull(Side(b.Low), b.IsPoint ? Empty : Side(b.High));
        return Intersect(Widened(corners.Low, corners.High), Positive);

        Interval Side(double exponent) =>
            Hull(Of(Math.Pow(Math.Abs(a.Low), exponent)), Of(Math.Pow(Math.Abs(a.High), exponent)));
    }
}
