namespace ModelLang;

/// <summary>Why a run could not go on.</summary>
public enum SolverFailure
{
    /// <summary>A start time, an initial value or the time of an event is not usable.</summary>
    BadSetting,

    /// <summary>A rate, or a value that an event assigns, is infinite or not a number.</summary>
    NotFinite,

    /// <summary>A state grows without bound.</summary>
    BlowUp,

    /// <summary>No step is short enough to meet the tolerance.</summary>
    StepTooSmall,

    /// <summary>The run took more than <see cref="SolverOptions.MaxSteps"/>.</summary>
    TooManySteps,

    /// <summary>Events or switches follow each other while no time passes.</summary>
    PileUp,

    /// <summary>The model reads a series outside its times, or its own future.</summary>
    MissingData,

    /// <summary>A stochastic run meets a negative rate, a chance above 1, or a count that is not whole.</summary>
    NotACount,

    /// <summary>The solver has changed a total that the model keeps constant.</summary>
    LostTotal,
}

/// <summary>A run cannot go on. The message gives the time, the state or event at fault, and a remedy.</summary>
public sealed class SolverException : ArithmeticException
{
    internal SolverException(SolverFailure cause, string? state, double time, string message)
        : base(message) => (Cause, State, Time) = (cause, state, time);

    /// <summary>The kind of failure.</summary>
    public SolverFailure Cause { get; }

    /// <summary>The name of the state at fault, if there is one.</summary>
    public string? State { get; }

    /// <summary>How far the run got.</summary>
    public double Time { get; }
}
