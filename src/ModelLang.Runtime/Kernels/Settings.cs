using System.Collections.Immutable;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>The settings that a user gave, by slot. The model computes the others from them.</summary>
internal sealed record Settings(ImmutableArray<(int Slot, double Value)> Given)
{
    public static Settings None { get; } = new([]);

    /// <summary>A later value for a slot replaces an earlier one.</summary>
    public Settings With(int slot, double value) => new(Given.Add((slot, value)));

    /// <summary>
    /// Writes the given values into a frame and marks them, ready for <see cref="Kernel{V}.Prepare"/>.
    /// </summary>
    public unsafe void WriteTo<V>(V* frame, bool* given)
        where V : unmanaged, IArithmetic<V>
    {
        foreach ((int slot, double value) in Given)
        {
            frame[slot] = V.Of(value);
            given[slot] = true;
        }
    }
}
