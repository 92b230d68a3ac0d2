using ModelLang.Runtime.Curves;

namespace ModelLang.Runtime.Numbers;

/// <summary>The operation that first made a value infinite or NaN.</summary>
internal enum Mishap
{
    None,
    Overflow,
    DivisionByZero,
    ZeroOverZero,
    NegativeRoot,
    NegativeBase,
    NegativeLogarithm,
    LogarithmOfZero,
    BeyondOne,
}

/// <summary>
/// A value with a running bound on its rounding error, to first order (Higham, Accuracy and Stability of Numerical
/// Algorithms, section 3.3). Arithmetic on exact values counts as exact: it rounds the same way at every step, which
/// is a bias and not noise. A value that is not finite remembers why.
/// </summary>
internal readonly record struct Rounded(double Value, double Error, Mishap Mishap = Mishap.None) : IArithmetic<Rounded>
{
    /// <summary>The spacing of doubles at 1, which covers one operation or one elementary function.</summary>
    public const double Ulp = 2.220446049250313e-16;

    public static Rounded Of(double value) => new(value, 0);

    /// <summary>A value that has itself been rounded.</summary>
    public static Rounded Inexact(double value) => new(value, Math.Abs(value) * Ulp);

    public static Rounded operator +(Rounded a, Rounded b) =>
        Result(a.Value + b.Value, a.Error + b.Error, a, b, most: Math.Min(Math.Abs(a.Value), Math.Abs(b.Value)));

    public static Rounded operator -(Rounded a, Rounded b) => a + -b;

    public static Rounded operator -(Rounded a) => a with { Value = -a.Value };

    public static Rounded operator *(Rounded a, Rounded b) =>
        Result(a.Value * b.Value, a.Times(b.Value) + b.Times(a.Value), a, b);

    public static Rounded operator /(Rounded a, Rounded b)
    {
        double quotient = a.Value / b.Value;
        Mishap mishap = b.Value != 0 ? Mishap.Overflow : a.Value != 0 ? Mishap.DivisionByZero : Mishap.ZeroOverZero;
        return Result(quotient, (a.Error + b.Times(quotient)) / Math.Abs(b.Value), a, b, mishap);
    }

    public static Rounded MultiplyAdd(Rounded a, Rounded b, Rounded c) => (a * b) + c;

    public static Rounded Square(Rounded a) => a * a;

    public static Rounded Power(Rounded a, Rounded b)
    {
        double power = Math.Pow(a.Value, b.Value), size = Math.Abs(a.Value);
        double byBase = a.Times(b.Value * Math.Pow(size, b.Value - 1));
        if (b.Value is > 0 and < 1)
        {
            byBase = Math.Min(byBase, Math.Pow(a.Error, b.Value));
        }

        Mishap mishap = double.IsNaN(power) ? Mishap.NegativeBase : size == 0 ? Mishap.DivisionByZero : Mishap.Overflow;
        return Result(power, byBase + (power == 0 ? 0 : b.Times(power * Math.Log(size))), a, b, mishap);
    }

    public static Rounded Sqrt(Rounded a)
    {
        double root = Math.Sqrt(a.Value);
        return Result(root, Math.Min(a.Times(0.5 / root), Math.Sqrt(a.Error)), a, default, Mishap.NegativeRoot);
    }

    // Where a function rounds to 1, it is wrong by no more than its true distance from 1.
    public static Rounded Exp(Rounded a) => a.Chain(Math.Exp(a.Value), Math.Exp(a.Value), Distance(a.Value));

    public static Rounded Cos(Rounded a) => a.Chain(Math.Cos(a.Value), Math.Sin(a.Value), a.Value * a.Value);

    public static Rounded Cosh(Rounded a) =>
        a.Chain(Math.Cosh(a.Value), Math.Sinh(a.Value), Distance(a.Value * a.Value));

    public static Rounded Tanh(Rounded a) =>
        a.Chain(Math.Tanh(a.Value), Math.Pow(Math.Cosh(a.Value), -2), 2 * Math.Exp(-2 * Math.Abs(a.Value)));

    public static Rounded Log(Rounded a) => a.Logarithm(Math.Log(a.Value), 1 / a.Value);

    public static Rounded Log10(Rounded a) => a.Logarithm(Math.Log10(a.Value), 1 / (a.Value * Math.Log(10)));

    public static Rounded Expm1(Rounded a) => a.Chain(Scalar.Expm1(new(a.Value)).Value, Math.Exp(a.Value));

    public static Rounded Log1p(Rounded a) => a.Logarithm(Scalar.OfLog1p(a.Value), 1 / (1 + a.Value));

    public static Rounded Sin(Rounded a) => a.Chain(Math.Sin(a.Value), Math.Cos(a.Value));

    public static Rounded Tan(Rounded a) => a.Chain(Math.Tan(a.Value), Math.Pow(Math.Cos(a.Value), -2));

    public static Rounded Asin(Rounded a) => a.Arc(Math.Asin(a.Value));

    public static Rounded Acos(Rounded a) => a.Arc(Math.Acos(a.Value));

    public static Rounded Atan(Rounded a) => a.Chain(Math.Atan(a.Value), 1 / (1 + (a.Value * a.Value)));

    public static Rounded Sinh(Rounded a) => a.Chain(Math.Sinh(a.Value), Math.Cosh(a.Value));

    public static Rounded Abs(Rounded a) => a with { Value = Math.Abs(a.Value) };

    // A jump is a switch, which the solver locates; it is not noise.
    public static Rounded Sign(Rounded a) => double.IsNaN(a.Value) ? a : Of(Math.Sign(a.Value));

    public static Rounded Floor(Rounded a) => a with { Value = Math.Floor(a.Value), Error = 0 };

    public static Rounded Ceil(Rounded a) => a with { Value = Math.Ceiling(a.Value), Error = 0 };

    public static Rounded Min(Rounded a, Rounded b) => a.Value < b.Value || double.IsNaN(a.Value) ? a : b;

    public static Rounded Max(Rounded a, Rounded b) => a.Value > b.Value || double.IsNaN(a.Value) ? a : b;

    public static Rounded Mod(Rounded a, Rounded b) => a - (b * Floor(a / b));

    public static Rounded Less(Rounded a, Rounded b) => Of(a.Value < b.Value ? 1 : 0);

    public static Rounded LessOrEqual(Rounded a, Rounded b) => Of(a.Value <= b.Value ? 1 : 0);

    public static Rounded Equal(Rounded a, Rounded b) => Of(a.Value == b.Value ? 1 : 0);

    public static Rounded If(Rounded condition, Rounded then, Rounded otherwise) =>
        condition.Value != 0 ? then : otherwise;

    public static Rounded Apply(Curve curve, Rounded a) =>
        a.Chain(curve.Value(a.Value), curve.Derivative.Value(a.Value));

    private static double Distance(double small) => Math.Abs(small) < 1 ? 2 * Math.Abs(small) : double.PositiveInfinity;

    /// <summary>Adds the operation's own rounding, which is at most <paramref name="most"/>.</summary>
    private static Rounded Result(
        double value,
        double inherited,
        Rounded a,
        Rounded b,
        Mishap mishap = Mishap.Overflow,
        double most = double.PositiveInfinity)
    {
        if (!double.IsFinite(value))
        {
            return new(value, 0, !double.IsFinite(a.Value) ? a.Mishap : !double.IsFinite(b.Value) ? b.Mishap : mishap);
        }

        bool isExact = (a.Error == 0 && b.Error == 0) || !double.IsFinite(inherited);
        return new(value, isExact ? 0 : inherited + Math.Min(Math.Abs(value) * Ulp, most));
    }

    private double Times(double slope) => Error == 0 ? 0 : Error * Math.Abs(slope);

    private Rounded Chain(double value, double slope, double most = double.PositiveInfinity) =>
        Result(value, Times(slope), this, default, most: most);

    private Rounded Logarithm(double value, double slope) => Result(
        value, Times(slope), this, default, double.IsNaN(value) ? Mishap.NegativeLogarithm : Mishap.LogarithmOfZero);

    private Rounded Arc(double value)
    {
        double error = Math.Min(Times(1 / Math.Sqrt((1 - Value) * (1 + Value))), 2 * Math.Sqrt(Error));
        return Result(value, error, this, default, Mishap.BeyondOne);
    }
}
