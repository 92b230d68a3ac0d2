using System.Collections.Immutable;

namespace ModelLang.Engine.Fitting;

/// <summary>What to estimate, and how the data relate to the model.</summary>
internal sealed record FitRequest
{
    /// <summary>Parameters, and states for their initial values. The search starts at their present values.</summary>
    public required ImmutableArray<string> Estimate { get; init; }

    /// <summary>Each target is a name, <c>integral(name)</c> or <c>change(name)</c>.</summary>
    public ImmutableArray<(string Column, string Target)> Observe { get; init; } = [];

    /// <summary>Columns to leave out, even if they are named like a state or an output.</summary>
    public ImmutableArray<string> Ignore { get; init; } = [];

    /// <summary>For least squares, a factor on a column's squared residuals.</summary>
    public ImmutableArray<(string Column, double Weight)> Weights { get; init; } = [];

    /// <summary>An infinite end is no bound.</summary>
    public ImmutableArray<(string Name, double Low, double High)> Bounds { get; init; } = [];

    public Likelihood Likelihood { get; init; }

    /// <summary>By default the model's <c>simulate from</c>, or else the first time in the data.</summary>
    public double? From { get; init; }

    public bool Profile { get; init; }

    /// <summary>Searches after the first; by default, until several agree.</summary>
    public int? Restarts { get; init; }

    public int Seed { get; init; } = 1;

    public SolverOptions Solver { get; init; } = new();
}
