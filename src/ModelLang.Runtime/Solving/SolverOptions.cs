namespace ModelLang;

/// <summary>Which method solves a model in continuous time.</summary>
public enum SolverMethod
{
    /// <summary>Explicit, and stiff for as long as that pays.</summary>
    Auto,

    /// <summary>An explicit Runge-Kutta method throughout.</summary>
    Explicit,

    /// <summary>A Rosenbrock method throughout.</summary>
    Stiff,
}

/// <summary>How accurately, and by which method, to solve.</summary>
public sealed record SolverOptions
{
    internal const double DefaultRelativeTolerance = 1e-8;

    /// <summary>Rounding error swamps an error estimate below this, so smaller tolerances are raised to it.</summary>
    internal const double LeastRelativeTolerance = 1e-14;

    /// <summary>The error allowed in each step, as a part of each state's size; by default 1e-8.</summary>
    public double? RelativeTolerance { get; init; }

    /// <summary>An error that is always allowed. Without it, small states are as accurate as large ones.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>The method.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>How many steps a run may try, rejected ones included. Discrete time has 50 times as many.</summary>
    public long MaxSteps { get; init; } = 20_000_000;

    internal double Relative => Math.Clamp(RelativeTolerance ?? DefaultRelativeTolerance, LeastRelativeTolerance, 0.1);
}
