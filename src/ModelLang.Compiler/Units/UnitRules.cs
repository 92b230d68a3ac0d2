using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Compiler.Units;

/// <summary>The errors of units that do not agree.</summary>
internal static class UnitRules
{
    public static readonly DiagnosticRule BadUnit = new(
        "ML3001",
        "A unit cannot be read",
        "A unit is made of names, `*`, `/`, brackets and powers with a number as exponent: `{1/(person*day)}`, "
        + "`{m^2}`. A pure number has the unit `{1}`.",
        "parameter k = 1 {person + day}\noutput y = k")
    {
        Mended = "parameter k = 1 {person/day}\noutput y = k",
    };

    public static readonly DiagnosticRule Operands = new(
        "ML3002",
        "Values with different units are combined",
        "Terms of a sum, the sides of a comparison, the branches of an `if`, the items of a list and the arguments of "
        + "`min`, `max` and `mod` need one unit. A bare number takes the unit of its neighbour. Units are never "
        + "converted: multiply by a factor such as `7`, or by a parameter in `{day/week}`.",
        "parameter latent = 3 {day}, sick = 1 {week}\noutput course = latent + sick")
    {
        Mended = "parameter latent = 3 {day}, sick = 7 {day}\noutput course = latent + sick",
    };

    public static readonly DiagnosticRule NotPure = new(
        "ML3003",
        "A pure number is needed",
        "An exponent, and the argument of `exp`, a logarithm or a trigonometric function, can have no unit: the "
        + "result would depend on the choice of it. Divide by a reference value first.",
        "time continuous {day}\nparameter k = 2 {day}\noutput y = exp(-k * t)")
    {
        Mended = "time continuous {day}\nparameter k = 2 {day}\noutput y = exp(-t / k)",
    };

    public static readonly DiagnosticRule Rate = new(
        "ML3004",
        "A rate has the wrong unit",
        "The right side of `x' = ...` and the rate of a flow are in the state's unit per unit of time, and the "
        + "argument of `per_capita` is per unit of time. Without `time continuous {day}` the first rate with a known "
        + "unit sets the unit of time.",
        "time continuous {day}\nparameter beta = 0.3 {1/day}\nstate S = 990 {person}, I = 10 {person}\n"
        + "S -> I : beta * S * I")
    {
        Mended = "time continuous {day}\nparameter beta = 0.3 {1/day}\nstate S = 990 {person}, I = 10 {person}\n"
            + "S -> I : beta * S * I / (S + I)",
    };

    public static readonly DiagnosticRule Value = new(
        "ML3005",
        "A value does not have the unit of its name",
        "A declared unit must be the one that follows from the value. So must a state's unit in a difference "
        + "equation, an event, `history` and `disease_free`, and at both ends of a flow.",
        "parameter sick = 5 {day}, gamma = sick {1/day}\noutput y = gamma")
    {
        Mended = "parameter sick = 5 {day}, gamma = 1/sick {1/day}\noutput y = gamma",
    };

    public static readonly DiagnosticRule Time = new(
        "ML3006",
        "A time is not in the unit of time",
        "Delays, stays, the times of events, the period and the simulated span are all in the model's unit of time.",
        "time continuous {day}\nparameter stay = 1 {week}\nstate E = 1, I = 0\nE -> I after exponential(stay)")
    {
        Mended = "time continuous {day}\nparameter stay = 7 {day}\nstate E = 1, I = 0\nE -> I after exponential(stay)",
    };

    /// <summary>What to add to a message when one unit stands for another, as week for day.</summary>
    public static string Conversion(Unit found, Unit wanted) => (wanted / found) is { IsRatio: true } factor
        ? $" Units are never converted: multiply by a factor in {{{factor}}}, or mend the declared units."
        : $" A factor in {{{wanted / found}}} is missing, or a declared unit is wrong.";
}
