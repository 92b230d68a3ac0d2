namespace ModelLang.Runtime.Stochastic;

/// <summary>A number of individuals of one state.</summary>
internal readonly record struct Amount(int State, double Count);

/// <summary>One turn of a formula of the <see cref="JumpKernel{V}"/>.</summary>
/// <param name="Formula">The formula's number.</param>
/// <param name="Turn">Where its loop indices start in <see cref="JumpNetwork.Turns"/>.</param>
internal readonly record struct Call(int Formula, int Turn);

/// <summary>An element of a <c>let</c> that rates use. It reads only those of a lower level.</summary>
internal readonly record struct SharedValue(Call Value, int Slot, int Level);

/// <summary>One flow: what must be there for it to happen, and what it changes. Timed ones mention time.</summary>
internal readonly record struct Jump(Call Rate, Amount[] Needs, Amount[] Changes, bool IsTimed);

/// <summary>The exit from a compartment after a fixed time.</summary>
internal readonly record struct FixedExit(Call Duration, int State, Amount[] Products);

/// <summary>A model's flows element by element, and which of their rates each count affects.</summary>
internal sealed record JumpNetwork
{
    public required Jump[] Jumps { get; init; }

    /// <summary>The <c>let</c>s that depend on states but not on time, each after those it reads.</summary>
    public required SharedValue[] Lets { get; init; }

    /// <summary>The parts of rates that depend on time alone.</summary>
    public required SharedValue[] Forcings { get; init; }

    public required FixedExit[] Exits { get; init; }

    public required int[] Turns { get; init; }

    /// <summary>
    /// The dependency graph. For each state and then each <c>let</c>, what reads it: a jump by its number, or a
    /// <c>let</c> by the complement of its number.
    /// </summary>
    public required int[][] Readers { get; init; }

    /// <summary>For each state, whether flows use it. Others, which only events set, may hold any number.</summary>
    public required bool[] IsCount { get; init; }

    /// <summary>The states that are all empty in an extinct run.</summary>
    public required int[] Living { get; init; }

    /// <summary>The states whose earlier values outputs read, in continuous time.</summary>
    public required int[] Remembered { get; init; }

    /// <summary>In discrete time, the states that hold earlier values and what each takes, oldest first.</summary>
    public required (int To, int From)[] Shifts { get; init; }

    public required bool HasBurst { get; init; }

    public required bool HasTimedConditions { get; init; }

    /// <summary>Names a jump for a message: "the flow S -> I on line 7".</summary>
    public required Func<int, string> Describe { get; init; }
}
