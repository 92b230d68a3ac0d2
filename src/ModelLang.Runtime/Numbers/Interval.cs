using ModelLang.Runtime.Curves;
using static ModelLang.Runtime.Numbers.RoundedDown;

namespace ModelLang.Runtime.Numbers;

/// <summary>
/// Bounds on a value, rounded outwards: they hold the exact result, and what scalars and lanes compute, wherever
/// the operation is defined. Where it is nowhere defined the interval is empty, and acts as NaN does.
/// </summary>
internal readonly partial record struct Interval(double Low, double High) : IArithmetic<Interval>
{
    private readonly bool isBroken;

    private Interval(double low, double high, bool isBroken)
        : this(low, high) => this.isBroken = isBroken;

    public static Interval Empty => new(double.NaN, double.NaN);

    public static Interval Whole => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsEmpty => double.IsNaN(Low);

    /// <summary>
    /// Whether the whole computation was defined and continuous over its inputs, as the mean value theorem needs.
    /// Kinks count as continuous, but not inside <see cref="Dual{V}"/>, whose slope jumps there.
    /// </summary>
    public bool IsContinuous => !isBroken && !IsEmpty;

    public bool IsPoint => Low == High;

    public double Width => High - Low;

    public double Middle => (Low / 2) + (High / 2);

    /// <summary>The largest absolute value.</summary>
    public double Magnitude => Math.Max(-Low, High);

    public static Interval Of(double value) => new(value, value);

    public static Interval Hull(Interval a, Interval b) =>
        a.IsEmpty ? b : b.IsEmpty ? a : new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High), Broken(a, b));

    public static Interval Intersect(Interval a, Interval b)
    {
        double low = Math.Max(a.Low, b.Low), high = Math.Min(a.High, b.High);
        return low <= high ? new(low, high, Broken(a, b)) : Empty;
    }

    public static Interval operator +(Interval a, Interval b) =>
        a.IsEmpty || b.IsEmpty ? Empty : new(Sum(a.Low, b.Low), -Sum(-a.High, -b.High), Broken(a, b));

    public static Interval operator -(Interval a, Interval b) => a + -b;

    public static Interval operator -(Interval a) => new(-a.High, -a.Low, a.isBroken);

    public static Interval operator *(Interval a, Interval b) =>
        a.IsEmpty || b.IsEmpty ? Empty : new(LeastProduct(a, b), -LeastProduct(-a, b), Broken(a, b));

    public static Interval operator /(Interval a, Interval b)
    {
        if (a.IsEmpty || b.IsEmpty || (a.Magnitude == 0 && b.Magnitude == 0))
        {
            return Empty;
        }

        if (b.Low < 0)
        {
            return b.High <= 0 ? -a / -b : (a.Magnitude == 0 ? a : Whole).BrokenIf(true);
        }

        double least = Math.Abs(b.Low), most = Math.Abs(b.High);
        return new(
            Quotient(a.Low, a.Low < 0 ? least : most),
            -Quotient(-a.High, a.High > 0 ? least : most),
            Broken(a, b) || least == 0);
    }

    public static Interval MultiplyAdd(Interval a, Interval b, Interval c) => (a * b) + c;

    public static Interval Scale(Interval a, Interval factor) =>
        a.Magnitude == 0 ? a : factor.IsEmpty && a.Contains(0) ? new(0, 0, true) : a * factor;

    public static Interval Square(Interval a) => Abs(a) * Abs(a);

    public static Interval Abs(Interval a) => a.Contains(0) ? new(0, a.Magnitude, a.isBroken) : a.Low < 0 ? -a : a;

    public static Interval Sign(Interval a) => a.IsEmpty ? a : Steps(Math.Sign(a.Low), Math.Sign(a.High), a);

    public static Interval Floor(Interval a) => Steps(Math.Floor(a.Low), Math.Floor(a.High), a);

    public static Interval Ceil(Interval a) => Steps(Math.Ceiling(a.Low), Math.Ceiling(a.High), a);

    public static Interval Min(Interval a, Interval b) =>
        new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High), Broken(a, b));

    public static Interval Max(Interval a, Interval b) =>
        new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High), Broken(a, b));

    public static Interval Mod(Interval a, Interval b)
    {
        Interval turns = Floor(a / b), direct = a - (b * turns);
        if (turns.IsPoint || turns.IsEmpty)
        {
            return direct;
        }

        // A quotient that rounds to a whole number leaves a remainder just outside the divisor's range.
        double slack = Slack * (a.Magnitude + b.Magnitude);
        return Intersect(direct, new(Math.Min(b.Low, 0) - slack, Math.Max(b.High, 0) + slack));
    }

    public static Interval Less(Interval a, Interval b) => Truth(a.High < b.Low, a.Low < b.High, a, b);

    public static Interval LessOrEqual(Interval a, Interval b) => Truth(a.High <= b.Low, a.Low <= b.High, a, b);

    public static Interval Equal(Interval a, Interval b) =>
        Truth(a.Low == b.High && a.High == b.Low, !Intersect(a, b).IsEmpty, a, b);

    public static Interval IsNumber(Interval a) => Of(a.IsEmpty ? 0 : 1);

    public static Interval If(Interval condition, Interval then, Interval otherwise) =>
        condition.Contains(0) && !condition.IsPoint
            ? Hull(then, otherwise).BrokenIf(true)
            : (condition.Contains(0) ? otherwise : then).BrokenIf(condition.isBroken);

    public static Interval Apply(Curve curve, Interval a)
    {
        (double low, double high) = a.IsEmpty ? (a.Low, a.High) : curve.Range(a.Low, a.High);

        // A curve may have steps, and does not tell.
        return new(low, high, a.isBroken || !a.IsPoint);
    }

    public static bool IsZero(Interval a) => a.Magnitude == 0;

    public bool Contains(double value) => Low <= value && value <= High;

    private static bool Broken(Interval a, Interval b) => a.isBroken | b.isBroken;

    private static Interval Steps(double low, double high, Interval a) => new(low, high, a.isBroken || low < high);

    private static Interval Truth(bool always, bool sometimes, Interval a, Interval b) =>
        new(always ? 1 : 0, sometimes ? 1 : 0, Broken(a, b) || always != sometimes);

    private Interval BrokenIf(bool condition) => new(Low, High, isBroken | condition);

    private static double LeastProduct(Interval a, Interval b) =>
        a.Low >= 0 ? Product(b.Low < 0 ? a.High : a.Low, b.Low)
        : a.High <= 0 ? Product(b.High > 0 ? a.Low : a.High, b.High)
        : Math.Min(Product(a.Low, b.High), Product(a.High, b.Low));
}
