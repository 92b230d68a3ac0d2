namespace ModelLang.Analysis.Reproduction;

/// <summary>The ways in which the assumptions behind R0 can fail at given values.</summary>
internal enum Breach
{
    /// <summary>A3, A5: the row changes where nobody is infected, by the column if there is one.</summary>
    Spontaneous,

    /// <summary>A1: an entry of F or V is not finite.</summary>
    NotDifferentiable,

    /// <summary>A1: an entry of F is negative.</summary>
    NegativeNew,

    /// <summary>A1, A3: a transition has the wrong sign.</summary>
    WrongSign,

    /// <summary>A3: the row loses in proportion to the column's past.</summary>
    DelayedLoss,

    /// <summary>A7: the row does not empty. The value is its growth rate without new infections.</summary>
    Endless,

    /// <summary>A6: the row does not settle.</summary>
    Unsettled,

    /// <summary>A2: the row, or the event, does not repeat with the period.</summary>
    WrongPeriod,
}

/// <summary>
/// An assumption fails. It holds what is needed to find the term at fault; states are places in the vector.
/// </summary>
internal sealed class AssumptionException(Breach breach, int row, string detail = "") : ArithmeticException(detail)
{
    public Breach Breach => breach;

    public int Row => row;

    public int Column { get; init; } = InvasionModel.None;

    /// <summary>The event at fault; otherwise it is the rates.</summary>
    public int Event { get; init; } = InvasionModel.None;

    public double Value { get; init; }

    public double Time { get; init; }

    public double[]? State { get; init; }
}
