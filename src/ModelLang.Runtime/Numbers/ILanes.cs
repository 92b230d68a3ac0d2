namespace ModelLang.Runtime.Numbers;

/// <summary>
/// Several independent numbers worked on at once. A mask is a value whose lanes have all bits set or all clear,
/// unlike a model's truth values of 1 and 0; <c>default</c> is the empty mask. No lane's result depends on another.
/// </summary>
internal interface ILanes<V> : IArithmetic<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>The number of lanes. A value has the layout of that many doubles.</summary>
    static abstract int Count { get; }

    /// <summary>The mask of a &lt; b.</summary>
    static abstract V Below(V a, V b);

    /// <summary>The mask of a ≤ b.</summary>
    static abstract V AtMost(V a, V b);

    /// <summary>The mask of a = b.</summary>
    static abstract V Same(V a, V b);

    static abstract V Select(V mask, V then, V otherwise);

    static abstract V And(V a, V b);

    /// <summary>a and not b.</summary>
    static abstract V AndNot(V a, V b);

    static abstract V Or(V a, V b);

    static abstract V Xor(V a, V b);

    static abstract V Not(V a);

    /// <summary>One bit per lane of a mask, lane 0 lowest.</summary>
    static abstract uint Bits(V mask);

    /// <summary>a &lt; b ? a : b, so b if either is NaN. It is one instruction, where Min is several.</summary>
    static abstract V Smaller(V a, V b);

    /// <summary>a &gt; b ? a : b, so b if either is NaN.</summary>
    static abstract V Larger(V a, V b);

    /// <summary>Shifts the 64 bits of each lane.</summary>
    static abstract V ShiftLeft(V a, int count);

    /// <summary>Shifts the 64 bits of each lane, filling with zeros.</summary>
    static abstract V ShiftRight(V a, int count);
}
