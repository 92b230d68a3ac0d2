using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>Eight lanes. .NET has no public interface over its vector types, so each width spells itself out.</summary>
internal readonly struct Lanes512(Vector512<double> lanes) : IWide<Lanes512>
{
    private readonly Vector512<double> v = lanes;

    public static int Count => 8;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a) => new(-a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Square(Lanes512 a) => new(a.v * a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Floor(Lanes512 a) => new(Vector512.Floor(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Ceil(Lanes512 a) => new(Vector512.Ceiling(a.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Below(Lanes512 a, Lanes512 b) => new(Vector512.LessThan(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 AtMost(Lanes512 a, Lanes512 b) => new(Vector512.LessThanOrEqual(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Same(Lanes512 a, Lanes512 b) => new(Vector512.Equals(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 AndNot(Lanes512 a, Lanes512 b) => new(Vector512.AndNot(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(mask.v, then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 And(Lanes512 a, Lanes512 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Or(Lanes512 a, Lanes512 b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Xor(Lanes512 a, Lanes512 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Not(Lanes512 a) => new(~a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Smaller(Lanes512 a, Lanes512 b) =>
        Avx512F.IsSupported ? new(Avx512F.Min(a.v, b.v)) : Select(Below(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Larger(Lanes512 a, Lanes512 b) =>
        Avx512F.IsSupported ? new(Avx512F.Max(a.v, b.v)) : Select(Below(b, a), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 ShiftLeft(Lanes512 a, int count) => new(a.v << count);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 ShiftRight(Lanes512 a, int count) => new(a.v >>> count);

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Lanes512 mask) => (uint)mask.v.ExtractMostSignificantBits();
}
