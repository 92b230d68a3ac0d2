using System.Collections.Immutable;

namespace ModelLang.Runtime.Kernels;

/// <summary>
/// The sizes and names of a compiled model. Its frame holds the settings (the clock, the initial values in the
/// order of the states, then the parameters), then the <c>let</c>s, then the kernel's own working space.
/// </summary>
public sealed record ModelLayout
{
    /// <summary>The slot of the start time.</summary>
    public const int StartSlot = 0;

    /// <summary>The slot of the end time.</summary>
    public const int EndSlot = 1;

    /// <summary>The slot of the output step; NaN when the model gives none.</summary>
    public const int StepSlot = 2;

    /// <summary>The slot of the period; NaN when the model gives none.</summary>
    public const int PeriodSlot = 3;

    /// <summary>The slot of the first state's initial value.</summary>
    public const int FirstInitialSlot = 4;

    /// <summary>The model's name.</summary>
    public required string Name { get; init; }

    /// <summary>Whether time goes in whole steps.</summary>
    public bool IsDiscrete { get; init; }

    /// <summary>Whether the rates mention time.</summary>
    public bool UsesTime { get; init; }

    /// <summary>The length of the state vector, which may be 0.</summary>
    public int StateCount { get; init; }

    /// <summary>How many slots at the start of the frame are settings.</summary>
    public int SettingCount { get; init; }

    /// <summary>The length of the frame.</summary>
    public int FrameLength { get; init; }

    /// <summary>Every named value. The default result columns come first, in order.</summary>
    public ImmutableArray<Variable> Variables { get; init; } = [];

    /// <summary>
    /// Row and column, in pairs, of each entry that the symbolic Jacobian computes. Null for a model compiled to
    /// loops, whose Jacobian comes from its rates in dual numbers.
    /// </summary>
    public ImmutableArray<int>? JacobianEntries { get; init; }

    /// <summary>Where the rates or conditions jump or kink at times that are known before the run.</summary>
    public SwitchCounts TimeSwitches { get; init; }

    /// <summary>Where they jump or kink as the state changes.</summary>
    public SwitchCounts StateSwitches { get; init; }

    /// <summary>Whether those of the state are all sums of multiples of the present states and of time.</summary>
    public bool StateSwitchesAreLinear { get; init; }

    /// <summary>How many divisors in the rates may pass through zero while no state does.</summary>
    public int DivisorCount { get; init; }

    /// <summary>How many bell curves of the state the rates hold, each of which a long step could miss.</summary>
    public int PeakCount { get; init; }

    /// <summary>How many functions of time alone could hide a short smooth pulse from a solver.</summary>
    public int ForcingCount { get; init; }

    /// <summary>The settings that time switches, forcings and event times depend on, directly or not.</summary>
    public ImmutableArray<string> TimingSettings { get; init; } = [];

    /// <summary>How many lags the model has; 0 when it has no delay and no integral.</summary>
    public int LagCount { get; init; }

    /// <summary>Whether every lag depends on settings alone.</summary>
    public bool LagsAreConstant { get; init; } = true;

    /// <summary>A description of each event for messages, in file order: "the event on line 4".</summary>
    public ImmutableArray<string> Events { get; init; } = [];

    /// <summary>Whether any event fires on a condition.</summary>
    public bool HasConditions { get; init; }

    /// <summary>The totals that a run keeps to; null if none is known. They hold for these rates alone.</summary>
    public LinearTotals? Totals { get; init; }

    /// <summary>The states that a run expects not to go negative; null if there are none.</summary>
    public Compartments? Compartments { get; init; }
}

/// <summary>The number of switching functions of each kind, in the order that a kernel writes them.</summary>
/// <param name="AtZero">Those that switch where they change sign.</param>
/// <param name="AtIntegers">Those that switch where they pass a whole number.</param>
public readonly record struct SwitchCounts(int AtZero, int AtIntegers)
{
    internal int Total => AtZero + AtIntegers;
}
