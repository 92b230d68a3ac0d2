using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ModelLang.Runtime.Curves;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>One number. It has the layout of a <see cref="double"/>, so memory can be read as either.</summary>
internal readonly struct Scalar(double value) : ILanes<Scalar>
{
    public readonly double Value = value;

    public static int Count => 1;

    public static Scalar Of(double value) => new(value);

    public static Scalar operator +(Scalar a, Scalar b) => new(a.Value + b.Value);

    public static Scalar operator -(Scalar a, Scalar b) => new(a.Value - b.Value);

    public static Scalar operator *(Scalar a, Scalar b) => new(a.Value * b.Value);

    public static Scalar operator /(Scalar a, Scalar b) => new(a.Value / b.Value);

    public static Scalar operator -(Scalar a) => new(-a.Value);

    public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) =>
        new(double.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    public static Scalar Square(Scalar a) => a * a;

    public static Scalar Power(Scalar a, Scalar b) => new(Math.Pow(a.Value, b.Value));

    public static Scalar Exp(Scalar a) => new(Math.Exp(a.Value));

    public static Scalar Log(Scalar a) => new(Math.Log(a.Value));

    public static Scalar Log10(Scalar a) => new(Math.Log10(a.Value));

    public static Scalar Expm1(Scalar a) => Elementary<Scalar>.Expm1(a);

    public static double OfLog1p(double a) => Log1pOf(new Scalar(a)).Value;

    public static Scalar Sqrt(Scalar a) => new(Math.Sqrt(a.Value));

    public static Scalar Sin(Scalar a) => new(Math.Sin(a.Value));

    public static Scalar Cos(Scalar a) => new(Math.Cos(a.Value));

    public static Scalar Tan(Scalar a) => new(Math.Tan(a.Value));

    public static Scalar Asin(Scalar a) => new(Math.Asin(a.Value));

    public static Scalar Acos(Scalar a) => new(Math.Acos(a.Value));

    public static Scalar Atan(Scalar a) => new(Math.Atan(a.Value));

    // Adding 0 turns −0 into 0, which a model cannot tell apart.
    public static Scalar Atan2(Scalar y, Scalar x) => new(Math.Atan2(y.Value + 0.0, x.Value + 0.0));

    public static Scalar Sinh(Scalar a) => new(Math.Sinh(a.Value));

    public static Scalar Cosh(Scalar a) => new(Math.Cosh(a.Value));

    public static Scalar Tanh(Scalar a) => new(Math.Tanh(a.Value));

    public static Scalar Abs(Scalar a) => new(Math.Abs(a.Value));

    public static Scalar Floor(Scalar a) => new(Math.Floor(a.Value));

    public static Scalar Ceil(Scalar a) => new(Math.Ceiling(a.Value));

    public static Scalar Sign(Scalar a) => double.IsNaN(a.Value) ? a : new(Math.Sign(a.Value));

    public static Scalar Min(Scalar a, Scalar b) => new(Math.Min(a.Value, b.Value));

    public static Scalar Max(Scalar a, Scalar b) => new(Math.Max(a.Value, b.Value));

    public static Scalar Mod(Scalar a, Scalar b) => a - (b * Floor(a / b));

    public static Scalar Less(Scalar a, Scalar b) => new(a.Value < b.Value ? 1 : 0);

    public static Scalar LessOrEqual(Scalar a, Scalar b) => new(a.Value <= b.Value ? 1 : 0);

    public static Scalar Equal(Scalar a, Scalar b) => new(a.Value == b.Value ? 1 : 0);

    public static Scalar If(Scalar condition, Scalar then, Scalar otherwise) =>
        condition.Value != 0 ? then : otherwise;

    public static Scalar Apply(Curve curve, Scalar a) => new(curve.Value(a.Value));

    public static Scalar Scale(Scalar a, Scalar factor) => AndNot(a * factor, Same(a, default));

    public static bool IsZero(Scalar a) => a.Value == 0;

    public static double Outside(Scalar a, double low, double high) =>
        a.Value < low || a.Value > high ? a.Value : double.NaN;

    [MethodImpl(AggressiveInlining)]
    public static Scalar Below(Scalar a, Scalar b) => new(Vector128.LessThan(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar AtMost(Scalar a, Scalar b) => new(Vector128.LessThanOrEqual(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar Same(Scalar a, Scalar b) => new(Vector128.Equals(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar And(Scalar a, Scalar b) => new(Vector128.BitwiseAnd(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar AndNot(Scalar a, Scalar b) => new(Vector128.AndNot(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar Or(Scalar a, Scalar b) => new(Vector128.BitwiseOr(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar Xor(Scalar a, Scalar b) => new(Vector128.Xor(Wide(a), Wide(b)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar Not(Scalar a) => new((~Wide(a)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar Select(Scalar mask, Scalar then, Scalar otherwise) =>
        new(Vector128.ConditionalSelect(Wide(mask), Wide(then), Wide(otherwise)).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Scalar mask) => (uint)(BitConverter.DoubleToUInt64Bits(mask.Value) >> 63);

    [MethodImpl(AggressiveInlining)]
    public static Scalar Smaller(Scalar a, Scalar b) => new(Lanes128.Smaller(new(Wide(a)), new(Wide(b))).First);

    [MethodImpl(AggressiveInlining)]
    public static Scalar Larger(Scalar a, Scalar b) => new(Lanes128.Larger(new(Wide(a)), new(Wide(b))).First);

    [MethodImpl(AggressiveInlining)]
    public static Scalar ShiftLeft(Scalar a, int count) => new((Wide(a) << count).ToScalar());

    [MethodImpl(AggressiveInlining)]
    public static Scalar ShiftRight(Scalar a, int count) => new((Wide(a) >>> count).ToScalar());

    // The interface's own version is reached only through a type parameter.
    private static V Log1pOf<V>(V a)
        where V : unmanaged, IArithmetic<V> => V.Log1p(a);

    // Masks stay in vector registers, where choosing by them needs no branch.
    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> Wide(Scalar a) => Vector128.CreateScalarUnsafe(a.Value);
}
