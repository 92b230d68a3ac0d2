namespace ModelLang.Runtime.Auditing;

internal enum OverdraftCause
{
    InitialValue,
    Event,

    /// <summary>The model's rates take more than it holds.</summary>
    Drain,

    /// <summary>Nothing drains it when it is empty, so the solver has stepped past zero.</summary>
    SolverError,
}

/// <summary>The moment at which a compartment went negative.</summary>
/// <param name="State">The compartment.</param>
/// <param name="Time">When it passed zero.</param>
/// <param name="Cause">Why.</param>
/// <param name="Source">The number of the event or of the flow; −1 if none can be named.</param>
/// <param name="Value">The negative value that was seen.</param>
internal sealed record Overdraft(int State, double Time, OverdraftCause Cause, int Source, double Value);
