using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Sweeping;

internal enum MeasureKind
{
    Final,
    Max,
    Min,

    /// <summary>The first time at which the maximum is reached.</summary>
    ArgMax,

    /// <summary>Over the run; in discrete time, the sum over every time but the last.</summary>
    Integral,
}

/// <summary>One number that sums up a run.</summary>
internal sealed record Measure(MeasureKind Kind, Quantity Quantity);

/// <summary>Writes a row's value for each varied slot. Several threads call it at once.</summary>
internal delegate void RowFiller(long row, Span<double> values);

/// <summary>Many runs of one model.</summary>
/// <param name="Model">The model.</param>
/// <param name="Settings">What the runs share.</param>
/// <param name="Slots">The settings that vary.</param>
/// <param name="Fill">Their values.</param>
/// <param name="Measures">What to report of each run. With none, nothing is run.</param>
internal sealed record SweepJob(
    CompiledModel Model, Settings Settings, ImmutableArray<int> Slots, RowFiller Fill, ImmutableArray<Measure> Measures)
{
    /// <summary>The number of the first row.</summary>
    public long First { get; init; }

    public long Count { get; init; }

    public SolverOptions Solver { get; init; } = new();

    public int Threads { get; init; } = 1;

    /// <summary>Room at the end of each row for a finisher's own numbers.</summary>
    public int ExtraColumns { get; init; }

    /// <summary>Called once for each thread. Its action gets each block there, to add to it or format it.</summary>
    public Func<Action<SweepBlock>>? CreateFinisher { get; init; }

    /// <summary>The number of lanes, 1, 2, 4, 8 or 16; by default the best for the processor.</summary>
    public int? Lanes { get; init; }
}
