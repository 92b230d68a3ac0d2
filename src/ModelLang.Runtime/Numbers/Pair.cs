using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>Twice the lanes of <typeparamref name="V"/>: two chains of work that hide each other's latency.</summary>
internal readonly struct Pair<V>(V low, V high) : IWide<Pair<V>>
    where V : unmanaged, ILanes<V>
{
    private readonly V low = low;
    private readonly V high = high;

    public static int Count => 2 * V.Count;

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Of(double value) => new(V.Of(value), V.Of(value));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> operator +(Pair<V> a, Pair<V> b) => new(a.low + b.low, a.high + b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> operator -(Pair<V> a, Pair<V> b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> operator *(Pair<V> a, Pair<V> b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> operator /(Pair<V> a, Pair<V> b) => new(a.low / b.low, a.high / b.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> operator -(Pair<V> a) => new(-a.low, -a.high);

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> MultiplyAdd(Pair<V> a, Pair<V> b, Pair<V> c) =>
        new(V.MultiplyAdd(a.low, b.low, c.low), V.MultiplyAdd(a.high, b.high, c.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Square(Pair<V> a) => new(V.Square(a.low), V.Square(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Sqrt(Pair<V> a) => new(V.Sqrt(a.low), V.Sqrt(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Abs(Pair<V> a) => new(V.Abs(a.low), V.Abs(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Floor(Pair<V> a) => new(V.Floor(a.low), V.Floor(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Ceil(Pair<V> a) => new(V.Ceil(a.low), V.Ceil(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Not(Pair<V> a) => new(V.Not(a.low), V.Not(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Exp(Pair<V> a) => new(V.Exp(a.low), V.Exp(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Log(Pair<V> a) => new(V.Log(a.low), V.Log(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Sin(Pair<V> a) => new(V.Sin(a.low), V.Sin(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Cos(Pair<V> a) => new(V.Cos(a.low), V.Cos(a.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Power(Pair<V> a, Pair<V> b) => new(V.Power(a.low, b.low), V.Power(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Min(Pair<V> a, Pair<V> b) => new(V.Min(a.low, b.low), V.Min(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Max(Pair<V> a, Pair<V> b) => new(V.Max(a.low, b.low), V.Max(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Below(Pair<V> a, Pair<V> b) => new(V.Below(a.low, b.low), V.Below(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> AtMost(Pair<V> a, Pair<V> b) => new(V.AtMost(a.low, b.low), V.AtMost(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Same(Pair<V> a, Pair<V> b) => new(V.Same(a.low, b.low), V.Same(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> And(Pair<V> a, Pair<V> b) => new(V.And(a.low, b.low), V.And(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> AndNot(Pair<V> a, Pair<V> b) => new(V.AndNot(a.low, b.low), V.AndNot(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Or(Pair<V> a, Pair<V> b) => new(V.Or(a.low, b.low), V.Or(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Xor(Pair<V> a, Pair<V> b) => new(V.Xor(a.low, b.low), V.Xor(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Smaller(Pair<V> a, Pair<V> b) => new(V.Smaller(a.low, b.low), V.Smaller(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Larger(Pair<V> a, Pair<V> b) => new(V.Larger(a.low, b.low), V.Larger(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> Select(Pair<V> mask, Pair<V> then, Pair<V> otherwise) =>
        new(V.Select(mask.low, then.low, otherwise.low), V.Select(mask.high, then.high, otherwise.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> ShiftLeft(Pair<V> a, int count) => new(V.ShiftLeft(a.low, count), V.ShiftLeft(a.high, count));

    [MethodImpl(AggressiveInlining)]
    public static Pair<V> ShiftRight(Pair<V> a, int count) =>
        new(V.ShiftRight(a.low, count), V.ShiftRight(a.high, count));

    [MethodImpl(AggressiveInlining)]
    public static uint Bits(Pair<V> mask) => V.Bits(mask.low) | (V.Bits(mask.high) << V.Count);
}
