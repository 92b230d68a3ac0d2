using System.Collections.Immutable;
using System.Globalization;

namespace ModelLang.Runtime.Kernels;

/// <summary>What a named value is, which also says where it is kept.</summary>
public enum VariableKind
{
    /// <summary>Part of the state vector.</summary>
    State,

    /// <summary>The initial value of a state: a setting in the frame.</summary>
    Initial,

    /// <summary>A setting in the frame.</summary>
    Parameter,

    /// <summary>A <c>let</c> or an output: in the frame once observed.</summary>
    Let,
}

/// <summary>One dimension of an array.</summary>
/// <param name="Low">The first index.</param>
/// <param name="Length">The number of indices.</param>
/// <param name="Labels">Their names; empty when they are numbers.</param>
public sealed record Dimension(int Low, int Length, ImmutableArray<string> Labels)
{
    internal string Label(int position) =>
        Labels.IsEmpty ? (Low + position).ToString(CultureInfo.InvariantCulture) : Labels[position];
}

/// <summary>A named number or array.</summary>
/// <param name="Name">Its name in the model.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Offset">Its first position in the state vector or the frame.</param>
/// <param name="Dimensions">Its dimensions, last fastest.</param>
/// <param name="IsColumn">Whether results show it by default.</param>
public sealed record Variable(
    string Name, VariableKind Kind, int Offset, ImmutableArray<Dimension> Dimensions, bool IsColumn)
{
    internal int Length => Dimensions.Aggregate(1, (length, dimension) => length * dimension.Length);

    internal string ElementName(int position)
    {
        string[] labels = new string[Dimensions.Length];
        for (int i = labels.Length - 1; i >= 0; i--)
        {
            labels[i] = Dimensions[i].Label(position % Dimensions[i].Length);
            position /= Dimensions[i].Length;
        }

        return labels.Length == 0 ? Name : $"{Name}[{string.Join(',', labels)}]";
    }
}
