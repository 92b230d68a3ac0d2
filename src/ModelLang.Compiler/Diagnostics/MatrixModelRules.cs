namespace ModelLang.Compiler.Diagnostics;

/// <summary>Why a model is not the matrix population or the Markov chain that an analysis asks for.</summary>
internal static class MatrixModelRules
{
    public static readonly DiagnosticRule NotAProjection = new(
        "ML4701",
        "The model is not a matrix population",
        "'growth' needs a discrete-time model without events whose rates are constant or repeat with its declared "
        + "period. For continuous time use 'r0', 'floquet' or 'equilibria'. Write a harvest that recurs into the "
        + "equations, with 'if mod(t, 4) == 0'.");

    public static readonly DiagnosticRule NotLinearWhenRare = new(
        "ML4702",
        "A small population does not follow a nonnegative matrix",
        "'growth' studies a population while it is rare. An empty population must stay empty, so there can be no "
        + "immigration. The next step must then be a sum of the present stages with weights that are finite and not "
        + "negative. A rule such as min(males, females) is not such a sum, and flows that take more than a state "
        + "holds give it a negative weight.");

    public static readonly DiagnosticRule NotAChain = new(
        "ML4711",
        "The model is not a Markov chain",
        "'markov' needs each move between states to be a constant times the state that it leaves. The model can "
        + "have no products of states, constant inflows, delays, events, or rates that change with time.");

    public static readonly DiagnosticRule RowDoesNotSum = new(
        "ML4712",
        "The chances of leaving a state do not add up",
        "In a Markov chain everyone is in exactly one state. From each state the chances of the next, staying "
        + "included, lie between 0 and 1 and sum to 1. In continuous time, what leaves one state enters another. "
        + "Give deaths a state of their own, and write a third as 1/3. With one row for each present state, the "
        + "equation is p(t+1) = p @ P.");
}
