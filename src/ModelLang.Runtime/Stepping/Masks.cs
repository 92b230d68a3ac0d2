using System.Numerics;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Stepping;

/// <summary>Shorthand for sets of lanes.</summary>
internal static class Masks
{
    extension<V>(V)
        where V : unmanaged, ILanes<V>
    {
        [MethodImpl(AggressiveInlining)]
        public static V operator &(V a, V b) => V.And(a, b);

        [MethodImpl(AggressiveInlining)]
        public static V operator |(V a, V b) => V.Or(a, b);
    }

    public static V Every<V>()
        where V : unmanaged, ILanes<V> => V.Not(default);

    public static void Put<V>(ref V mask, int lane, bool isSet)
        where V : unmanaged, ILanes<V> => Lanes.Set(ref mask, lane, BitConverter.Int64BitsToDouble(isSet ? -1 : 0));

    public static bool Has<V>(in V mask, int lane)
        where V : unmanaged, ILanes<V> => double.IsNegative(Lanes.Get(mask, lane));

    /// <summary>The numbers of the lanes in a mask, for <c>foreach</c>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static LaneNumbers Each<V>(V mask)
        where V : unmanaged, ILanes<V> => new(V.Bits(mask));

    internal struct LaneNumbers(uint bits)
    {
        public int Current { get; private set; }

        public readonly LaneNumbers GetEnumerator() => this;

        public bool MoveNext()
        {
            Current = BitOperations.TrailingZeroCount(bits);
            bits &= bits - 1;
            return Current < 32;
        }
    }
}
