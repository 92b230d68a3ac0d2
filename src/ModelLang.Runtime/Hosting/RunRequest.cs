using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Hosting;

/// <summary>
/// How to run a model. What is left out comes from its <c>simulate</c> statement or from the defaults.
/// </summary>
internal sealed record RunRequest
{
    public double? From { get; init; }

    public double? To { get; init; }

    public double? Step { get; init; }

    /// <summary>The times to report in place of a regular grid; the run ends at the last.</summary>
    public ImmutableArray<double> Times { get; init; } = [];

    public SolverOptions Solver { get; init; } = new();

    /// <summary>From the arguments of a program's call.</summary>
    public static RunRequest Of(
        double? from, double? to, double? step, IEnumerable<double>? times, SolverOptions? options)
    {
        var request =
            new RunRequest { From = from, To = to, Step = step, Times = [.. times ?? []], Solver = options ?? new() };
        return times is not null && (request.Times.IsEmpty || step is not null || to is not null)
            ? throw new UsageException("times must list at least one time, and takes the place of both step and to")
            : request;
    }

    /// <summary>The settings with this request's time span added.</summary>
    public Settings Over(Settings settings)
    {
        ReadOnlySpan<(int, double?)> clock =
        [
            (ModelLayout.StartSlot, From),
            (ModelLayout.EndSlot, Times.IsEmpty ? To : Times.Max()),
            (ModelLayout.StepSlot, Step),
        ];
        foreach ((int slot, double? value) in clock)
        {
            settings = value is double given ? settings.With(slot, given) : settings;
        }

        return settings;
    }
}
