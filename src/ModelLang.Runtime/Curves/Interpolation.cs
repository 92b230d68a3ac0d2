namespace ModelLang.Runtime.Curves;

/// <summary>How a data series is read between its knots.</summary>
public enum Interpolation
{
    /// <summary>Each value holds until the next knot.</summary>
    Step,

    /// <summary>Straight lines.</summary>
    Linear,

    /// <summary>A cubic spline: natural, or periodic for a series that repeats.</summary>
    Spline,
}
