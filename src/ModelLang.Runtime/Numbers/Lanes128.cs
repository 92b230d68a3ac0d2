using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>Two lanes. .NET has no public interface over its vector types, so each width spells itself out.</summary>
internal readonly struct Lanes128(Vector128<double> lanes) : IWide<Lanes128>
{
    private readonly Vector128<double> v = lanes;

    public static int Count => 2;

    public double First => v.ToScalar();

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Of(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 a) => new(-a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Square(Lanes128 a) => new(a.v * a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Floor(Lanes128 a) => new(Vector128.Floor(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Ceil(Lanes128 a) => new(Vector128.Ceiling(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Below(Lanes128 a, Lanes128 b) => new(Vector128.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 AtMost(Lanes128 a, Lanes128 b) => new(Vector128.LessThanOrEqual(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Same(Lanes128 a, Lanes128 b) => new(Vector128.Equals(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 AndNot(Lanes128 a, Lanes128 b) => new(Vector128.AndNot(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(mask.v, then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 And(Lanes128 a, Lanes128 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Or(Lanes128 a, Lanes128 b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Xor(Lanes128 a, Lanes128 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Not(Lanes128 a) => new(~a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Smaller(Lanes128 a, Lanes128 b) =>
        Sse2.IsSupported ? new(Sse2.Min(a.v, b.v)) : Select(Below(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Larger(Lanes128 a, Lanes128 b) =>
        Sse2.IsSupported ? new(Sse2.Max(a.v, b.v)) : Select(Below(b, a), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 ShiftLeft(Lanes128 a, int count) => new(a.v << count);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 ShiftRight(Lanes128 a, int count) => new(a.v >>> count);

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Lanes128 mask) => mask.v.ExtractMostSignificantBits();
}
