using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>Sixteen lanes in two vectors, whose chains of dependent operations the processor can overlap.</summary>
internal readonly struct Lanes1024(Vector512<double> low, Vector512<double> high) : IWide<Lanes1024>
{
    private readonly Vector512<double> v = low, w = high;

    public static int Count => 16;

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Of(double value) => new(Vector512.Create(value), Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 operator +(Lanes1024 a, Lanes1024 b) => new(a.v + b.v, a.w + b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 operator -(Lanes1024 a, Lanes1024 b) => new(a.v - b.v, a.w - b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 operator *(Lanes1024 a, Lanes1024 b) => new(a.v * b.v, a.w * b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 operator /(Lanes1024 a, Lanes1024 b) => new(a.v / b.v, a.w / b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 operator -(Lanes1024 a) => new(-a.v, -a.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 MultiplyAdd(Lanes1024 a, Lanes1024 b, Lanes1024 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v), Vector512.MultiplyAddEstimate(a.w, b.w, c.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Square(Lanes1024 a) => new(a.v * a.v, a.w * a.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Sqrt(Lanes1024 a) => new(Vector512.Sqrt(a.v), Vector512.Sqrt(a.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Abs(Lanes1024 a) => new(Vector512.Abs(a.v), Vector512.Abs(a.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Floor(Lanes1024 a) => new(Vector512.Floor(a.v), Vector512.Floor(a.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Ceil(Lanes1024 a) => new(Vector512.Ceiling(a.v), Vector512.Ceiling(a.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Min(Lanes1024 a, Lanes1024 b) => new(Vector512.Min(a.v, b.v), Vector512.Min(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Max(Lanes1024 a, Lanes1024 b) => new(Vector512.Max(a.v, b.v), Vector512.Max(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Below(Lanes1024 a, Lanes1024 b) =>
        new(Vector512.LessThan(a.v, b.v), Vector512.LessThan(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 AtMost(Lanes1024 a, Lanes1024 b) =>
        new(Vector512.LessThanOrEqual(a.v, b.v), Vector512.LessThanOrEqual(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Same(Lanes1024 a, Lanes1024 b) =>
        new(Vector512.Equals(a.v, b.v), Vector512.Equals(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 AndNot(Lanes1024 a, Lanes1024 b) =>
        new(Vector512.AndNot(a.v, b.v), Vector512.AndNot(a.w, b.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Select(Lanes1024 mask, Lanes1024 then, Lanes1024 otherwise) =>
        new(Vector512.ConditionalSelect(mask.v, then.v, otherwise.v),
            Vector512.ConditionalSelect(mask.w, then.w, otherwise.w));

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 And(Lanes1024 a, Lanes1024 b) => new(a.v & b.v, a.w & b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Or(Lanes1024 a, Lanes1024 b) => new(a.v | b.v, a.w | b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Xor(Lanes1024 a, Lanes1024 b) => new(a.v ^ b.v, a.w ^ b.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Not(Lanes1024 a) => new(~a.v, ~a.w);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Smaller(Lanes1024 a, Lanes1024 b) =>
        Avx512F.IsSupported ? new(Avx512F.Min(a.v, b.v), Avx512F.Min(a.w, b.w)) : Select(Below(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 Larger(Lanes1024 a, Lanes1024 b) =>
        Avx512F.IsSupported ? new(Avx512F.Max(a.v, b.v), Avx512F.Max(a.w, b.w)) : Select(Below(b, a), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 ShiftLeft(Lanes1024 a, int count) => new(a.v << count, a.w << count);

    [MethodImpl(AggressiveInlining)]
    public static Lanes1024 ShiftRight(Lanes1024 a, int count) => new(a.v >>> count, a.w >>> count);

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Lanes1024 mask) =>
        (uint)(mask.v.ExtractMostSignificantBits() | (mask.w.ExtractMostSignificantBits() << 8));
}
