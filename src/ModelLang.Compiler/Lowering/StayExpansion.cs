using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Turns residence times into flows (Arino and Portet, chapter 4).</summary>
internal static class StayExpansion
{
    /// <summary>The parameter that <see cref="ToRates"/> adds. No model can declare a name with a space.</summary>
    public const string GrowthRate = "growth rate";

    private static readonly DiagnosticRule DiscreteStay = new(
        "ML5001",
        "A residence time in discrete time",
        "Erlang and fixed stays are distributions over continuous time. In a discrete model, give the compartment "
        + "one element per step of the stay and move its occupants along with flows or equations.",
        "time discrete\nstate E = 1, I = 0\nE -> I after fixed(3)")
    {
        Mended = "time continuous\nstate E = 1, I = 0\nE -> I after fixed(3)",
    };

    private static readonly DiagnosticRule FixedCycle = new(
        "ML5002",
        "Fixed stays form a cycle",
        "Each fixed stay delays what enters its compartment. Around a cycle of them the delays add up without end, "
        + "so no finite delay equation describes the model. Make one stay of the cycle an Erlang one.",
        "state A = 1, B = 0\nA -> B after fixed(1)\nB -> A after fixed(2)")
    {
        Mended = "state A = 1, B = 0\nA -> B after fixed(1)\nB -> A after erlang(10, 2)",
    };

    /// <summary>Replaces Erlang stays by chains of stages. Fixed stays remain.</summary>
    public static LoweredModel ToStages(LoweredModel model) =>
        model.IsDiscrete && model.Stays is [Stay first, ..]
            ? throw new ModelException(DiscreteStay.At(
                first.Span, "this residence time needs continuous time; in discrete time, write one stage per step"))
            : ModelSize.Checked(ErlangStages.Expand(model));

    /// <summary>The model's equations: Erlang stays as stages, and fixed ones as delay equations.</summary>
    public static LoweredModel ToDelays(LoweredModel model) =>
        model.Stays.IsEmpty ? model : ModelSize.Checked(FixedStays.ToDelays(ToStages(model), withRecounts: false));

    /// <summary>The model to simulate: its equations, and events that clear fixed stays of solver error.</summary>
    public static LoweredModel ToRunnable(LoweredModel model) =>
        model.Stays.IsEmpty ? model : ModelSize.Checked(FixedStays.ToDelays(ToStages(model), withRecounts: true));

    /// <summary>
    /// The model to analyse at an equilibrium: each fixed stay becomes the exit rate with the same equilibria and
    /// the same R0, which the delay equation, with its spurious equilibria, would not give.
    /// </summary>
    /// <param name="model">A model with constant coefficients.</param>
    /// <param name="withGrowthRate">
    /// Adds the last parameter <see cref="GrowthRate"/>, by default 0. Set to λ, the rates are those of occupants
    /// who grow like exp(λt), so the true growth rate is a fixed point. Without it the rates are plain formulas.
    /// </param>
    public static LoweredModel ToRates(LoweredModel model, bool withGrowthRate) =>
        FixedStays.ToRates(ToStages(model), withGrowthRate ? new Symbol(GrowthRate, Role.Parameter) : null);

    public static Diagnostic CycleAt(SourceSpan span, string compartment) => FixedCycle.At(
        span, $"fixed stays lead from '{compartment}' back to itself; make one of them erlang(stages, mean)");
}
