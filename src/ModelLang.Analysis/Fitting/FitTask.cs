using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Fitting;

/// <summary>A model, what to estimate in it, and the data to estimate that from.</summary>
internal sealed record FitTask(
    CompiledModel Model,
    Settings Settings,
    ImmutableArray<Unknown> Unknowns,
    ImmutableArray<Signal> Signals,
    ImmutableArray<Observation> Observations,
    Likelihood Likelihood)
{
    /// <summary>Tighter than a plain run, since an optimum is found less exactly than the function it is of.</summary>
    public const double DefaultTolerance = 1e-11;

    public SolverOptions Solver { get; init; } = new() { RelativeTolerance = DefaultTolerance };

    public double[] Start => [.. Unknowns.Select(unknown => unknown.Start)];

    /// <summary>Whether predictions are free of a solver's error.</summary>
    public bool IsExact => Model.Layout.IsDiscrete
        || (Model.Layout.StateCount + Model.Layout.LagCount == 0 && !Signals.Any(s => s.Reading == Reading.Integral));

    /// <summary>The relative error of a prediction.</summary>
    public double Noise => IsExact ? 1e-14 : 10 * Solver.Relative;

    public Settings At(double[] values) =>
        new([.. Settings.Given, .. Unknowns.Zip(values, (unknown, value) => (unknown.Slot, value))]);
}
