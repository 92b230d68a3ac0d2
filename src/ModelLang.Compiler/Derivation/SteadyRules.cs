using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Derivation;

/// <summary>Why <c>equilibria</c>, <c>bifurcate</c> or <c>response</c> cannot study a model.</summary>
internal static class SteadyRules
{
    private static readonly DiagnosticRule TimeDependent = new(
        "ML4031",
        "Equilibria of a model that changes with time",
        "A state can rest only if the rates and the delays are the same at all times. Set the amplitude of a seasonal "
        + "term to 0 to study the model without it, or use 'floquet --cycle' for the oscillation that it forces.");

    private static readonly DiagnosticRule Disturbed = new(
        "ML4032",
        "Equilibria of a model with events",
        "An event that repeats or waits for a condition is part of the long-term dynamics, which the rates alone then "
        + "do not describe. A single event is harmless, unless the model conserves a total that the event may change. "
        + "Remove the event, or replace it by a flow with the same average.");

    private static readonly DiagnosticRule DelayedInput = new(
        "ML4033",
        "A fluctuating parameter under a delay",
        "'response' gives the input its present value wherever it stands. A let that is read at an earlier time, and "
        + "a fixed stay, would need the input's earlier value. Write the delayed term with delayed states, or the "
        + "stay as an Erlang one.");

    public static Diagnostic ChangesWithTime(SourceSpan span) => TimeDependent.At(
        span,
        "this rate changes with time, so nothing can rest; use --set to hold it constant, or 'floquet --cycle' for a "
        + "forced oscillation");

    public static Diagnostic Recurs(SourceSpan span) => Disturbed.At(
        span, "this event can fire again and again, so the rates alone do not say where the model rests; remove it");

    public static Diagnostic MayChangeTotal(SourceSpan span) => Disturbed.At(
        span, "this event may change a conserved total, and so the equilibria; put its effect in the initial values");

    public static Diagnostic LetIsDelayed(SourceSpan span, string let, string input) => DelayedInput.At(
        span, $"'{let}' is read at an earlier time and uses the input '{input}'; delay the states in it instead");

    public static Diagnostic StayIsFixed(SourceSpan span) => DelayedInput.At(
        span, "the response through a fixed stay is not computed; write it as erlang(stages, mean) with many stages");
}
