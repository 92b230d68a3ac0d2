using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>Four lanes. .NET has no public interface over its vector types, so each width spells itself out.</summary>
internal readonly struct Lanes256(Vector256<double> lanes) : IWide<Lanes256>
{
    private readonly Vector256<double> v = lanes;

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Of(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 a) => new(-a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Square(Lanes256 a) => new(a.v * a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Floor(Lanes256 a) => new(Vector256.Floor(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Ceil(Lanes256 a) => new(Vector256.Ceiling(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Below(Lanes256 a, Lanes256 b) => new(Vector256.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 AtMost(Lanes256 a, Lanes256 b) => new(Vector256.LessThanOrEqual(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Same(Lanes256 a, Lanes256 b) => new(Vector256.Equals(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 AndNot(Lanes256 a, Lanes256 b) => new(Vector256.AndNot(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(mask.v, then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 And(Lanes256 a, Lanes256 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Or(Lanes256 a, Lanes256 b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Xor(Lanes256 a, Lanes256 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Not(Lanes256 a) => new(~a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Smaller(Lanes256 a, Lanes256 b) =>
        Avx.IsSupported ? new(Avx.Min(a.v, b.v)) : Select(Below(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Larger(Lanes256 a, Lanes256 b) =>
        Avx.IsSupported ? new(Avx.Max(a.v, b.v)) : Select(Below(b, a), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 ShiftLeft(Lanes256 a, int count) => new(a.v << count);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 ShiftRight(Lanes256 a, int count) => new(a.v >>> count);

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Lanes256 mask) => mask.v.ExtractMostSignificantBits();
}
