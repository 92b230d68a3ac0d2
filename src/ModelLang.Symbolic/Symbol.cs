using System.Collections.Immutable;

namespace ModelLang.Symbolic;

internal enum Role
{
    Time,
    State,
    Parameter,

    /// <summary>The initial value of the state with the same name.</summary>
    Initial,

    /// <summary>The start, end, output step or period of a run.</summary>
    Clock,
    Let,

    /// <summary>A loop index: a whole number that the compiler can enumerate.</summary>
    Index,

    /// <summary>A variable of integration.</summary>
    Integration,
    Series,
}

/// <summary>A scalar or an array that expressions refer to. Two symbols are the same only by reference.</summary>
internal sealed class Symbol(string name, Role role, ImmutableArray<Axis> axes = default)
{
    public string Name { get; } = name;

    public Role Role { get; } = role;

    public ImmutableArray<Axis> Axes { get; } = axes.IsDefault ? [] : axes;

    /// <summary>For a <c>let</c>, the traits of its definition, so that a reference shows what it stands for.</summary>
    public Traits Carries { get; init; }

    public int Length => Axes.Aggregate(1, (length, axis) => length * axis.Length);

    /// <summary>The position of an element, last index fastest, or −1 when an index is out of range.</summary>
    public int Flatten(ReadOnlySpan<double> indices)
    {
        int position = 0;
        for (int i = 0; i < Axes.Length; i++)
        {
            if (!(indices[i] >= Axes[i].Low && indices[i] <= Axes[i].High))
            {
                return -1;
            }

            position = (position * Axes[i].Length) + (int)indices[i] - Axes[i].Low;
        }

        return position;
    }

    public int[] Unflatten(int position)
    {
        int[] indices = new int[Axes.Length];
        for (int i = Axes.Length - 1; i >= 0; i--)
        {
            indices[i] = Axes[i].Low + (position % Axes[i].Length);
            position /= Axes[i].Length;
        }

        return indices;
    }

    /// <summary>The name of an element as a result column has it: <c>S</c>, <c>n[egg]</c>, <c>S[1,2]</c>.</summary>
    public string ElementName(int position) =>
        Axes.IsEmpty
            ? Name
            : $"{Name}[{string.Join(',', Unflatten(position).Select((index, i) => Axes[i].Label(index)))}]";

    public override string ToString() => Name;
}
