using System.Globalization;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang;

/// <summary>An indexed parameter or initial state. Indices are the model's own, so most start at 1.</summary>
public sealed class ParameterArray
{
    private readonly ModelParameters owner;
    private readonly Variable variable;

    internal ParameterArray(ModelParameters owner, Variable variable) =>
        (this.owner, this.variable) = (owner, variable);

    /// <summary>The number of elements.</summary>
    public int Length => variable.Length;

    /// <summary>An element by its numbers: <c>C[1, 2]</c>.</summary>
    /// <exception cref="ArgumentException">There is no such element.</exception>
    public double this[params int[] indices]
    {
        get => this[Labels(indices)];
        set => this[Labels(indices)] = value;
    }

    /// <summary>An element by its labels: <c>n["egg"]</c>, or <c>S["2", "adult"]</c>.</summary>
    /// <exception cref="ArgumentException">There is no such element.</exception>
    public double this[params string[] labels]
    {
        get => owner.ReadSlot(ModelNames.Element(variable, labels).Slot);
        set => owner.WriteSlot(ModelNames.Element(variable, labels).Slot, value);
    }

    /// <summary>Sets every element, last index fastest.</summary>
    /// <exception cref="ArgumentException">The number of values is not <see cref="Length"/>.</exception>
    public void Assign(params ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Length);
        for (int i = 0; i < values.Length; i++)
        {
            owner.WriteSlot(variable.Offset + i, values[i]);
        }
    }

    /// <summary>Every element, last index fastest.</summary>
    public double[] ToArray() => [.. Enumerable.Range(variable.Offset, Length).Select(owner.ReadSlot)];

    private static string[] Labels(int[] indices) =>
        Array.ConvertAll(indices, index => index.ToString(CultureInfo.InvariantCulture));
}
