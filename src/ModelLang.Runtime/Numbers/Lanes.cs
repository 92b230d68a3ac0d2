using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>What follows from <see cref="ILanes{V}"/> for every width.</summary>
internal static class Lanes
{
    [MethodImpl(AggressiveInlining)]
    public static double Get<V>(in V value, int lane)
        where V : unmanaged, ILanes<V> => Unsafe.Add(ref Unsafe.As<V, double>(ref Unsafe.AsRef(in value)), lane);

    [MethodImpl(AggressiveInlining)]
    public static void Set<V>(ref V target, int lane, double value)
        where V : unmanaged, ILanes<V> => Unsafe.Add(ref Unsafe.As<V, double>(ref target), lane) = value;

    public static Span<double> AsSpan<V>(ref V value)
        where V : unmanaged, ILanes<V> => MemoryMarshal.CreateSpan(ref Unsafe.As<V, double>(ref value), V.Count);

    [MethodImpl(AggressiveInlining)]
    public static bool Any<V>(V mask)
        where V : unmanaged, ILanes<V> => V.Bits(mask) != 0;

    [MethodImpl(AggressiveInlining)]
    public static bool All<V>(V mask)
        where V : unmanaged, ILanes<V> => V.Bits(mask) == uint.MaxValue >> (32 - V.Count);

    /// <summary>The mask of the lanes that are neither infinite nor NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static V IsFinite<V>(V a)
        where V : unmanaged, ILanes<V> => V.Below(V.Abs(a), V.Of(double.PositiveInfinity));

    /// <summary>The inverse of <see cref="ILanes{V}.Bits"/>.</summary>
    public static V MaskOf<V>(uint bits)
        where V : unmanaged, ILanes<V>
    {
        V mask = default;
        for (int lane = 0; lane < V.Count; lane++)
        {
            Set(ref mask, lane, BitConverter.Int64BitsToDouble(-(long)((bits >> lane) & 1)));
        }

        return mask;
    }

    /// <summary>
    /// |x| to a power between −1 and 1, to within 1%, for step-size control. It is always finite for a power
    /// inside that range: 0 counts as 2^−1023, and infinity and NaN as about 2^1024.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static V RoughPower<V>(V x, double power)
        where V : unmanaged, ILanes<V>
    {
        // A double's bits, read as a fixed-point number, are a broken line through its logarithm to base 2.
        // A parabola on the fraction corrects each direction.
        const double Origin = 4096 + 1023;
        V line = V.Or(V.ShiftRight(V.Abs(x), 12), V.Of(4096));
        V fraction = line - V.Floor(line);
        V log = V.MultiplyAdd(fraction, V.MultiplyAdd(fraction, V.Of(-0.346), V.Of(0.346)), line);
        V scaled = V.MultiplyAdd(log, V.Of(power), V.Of(Origin - (Origin * power)));
        fraction = scaled - V.Floor(scaled);
        return V.ShiftLeft(V.MultiplyAdd(fraction, V.MultiplyAdd(fraction, V.Of(0.34), V.Of(-0.34)), scaled), 12);
    }
}
