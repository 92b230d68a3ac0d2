using System.Globalization;
using ModelLang.Runtime.Numbers;
using static ModelLang.SolverFailure;

namespace ModelLang.Runtime.Solving;

/// <summary>The wording of every way in which a run can fail.</summary>
internal static class Failures
{
    public static SolverException BadStart(double time) =>
        new(BadSetting, null, time, $"the start time is {Number(time)}; check --from and the 'simulate' statement");

    public static SolverException BadInitialValue(string state, double value, double time) => new(
        BadSetting, state, time,
        $"the initial value of '{state}' is {Number(value)} at {At(time)}; check it and the parameters that it uses");

    public static SolverException Unavailable(string name, double time, string fault) =>
        new(MissingData, name, time, $"'{name}' cannot be computed at {At(time)}: {fault}");

    /// <param name="state">The state whose rate is not finite.</param>
    /// <param name="rate">That rate.</param>
    /// <param name="term">The <c>let</c> in which the fault arises, if any.</param>
    /// <param name="cause">The state that has brought it about, and its value.</param>
    /// <param name="time">When.</param>
    /// <param name="isMap">Whether time is discrete.</param>
    public static SolverException BadRate(
        string state, Rounded rate, string? term, (string Name, double Value) cause, double time, bool isMap) => new(
        NotFinite, state, time,
        $"the {(isMap ? "next value" : "rate")} of '{state}' is {Number(rate.Value)} at {At(time)}, where "
        + $"{cause.Name} = {Number(cause.Value)}; " + Advice(rate, term is null ? "it" : $"'{term}'"));

    public static SolverException Unbounded(string state, double value, double time) => new(
        BlowUp, state, time,
        $"'{state}' grows without bound near {At(time)} (it has reached {Number(value)}); check the signs and "
        + "parameters in its equation, or end the run earlier");

    public static SolverException Stalled(string state, double value, double time) => new(
        StepTooSmall, state, time,
        $"'{state}' changes too abruptly to follow at {At(time)}, where {state} = {Number(value)}; look for a "
        + "division by a value near zero, or loosen --rtol and --atol");

    public static SolverException Exhausted(string state, long steps, double time, double step, bool isStiff) => new(
        TooManySteps, state, time,
        $"{Reached(steps, time)}, held back by '{state}', which needs steps of about {step.ToString("G2", Plain)}; "
        + $"{(isStiff ? "try --solver stiff, " : "")}shorten the run, or loosen --rtol and --atol");

    public static SolverException Interrupted(string what, long times, long steps, double time) => new(
        TooManySteps, null, time,
        $"{Reached(steps, time)}, because {what} has stopped it {times.ToString("N0", Plain)} times; make that "
        + "happen less often, or shorten the run");

    public static SolverException MapTooLong(double start, double end, double most) => new(
        TooManySteps, null, start,
        $"a run in discrete time cannot go from {At(start)} to {At(end)}: it may take {most.ToString("N0", Plain)} "
        + "steps, at times below 9E+15; shorten the run");

    public static SolverException Chatter(string state, double time, bool isDelay) => new(
        PileUp, state, time,
        $"the rate of '{state}' switches back and forth without end at {At(time)}, " + (isDelay
            ? "because a varying delay keeps pointing at a jump in the past; give a 'history' that meets the initial "
                + "value, or smooth the jump"
            : "in a way that the solver cannot average out; smooth the switch (with tanh, say), or use two 'when' "
                + "events with a gap between their thresholds"));

    public static SolverException EventsPileUp(string what, double time) => new(
        PileUp, null, time,
        $"events pile up at {At(time)}: {what} fires again and again while no time passes; make it move the state "
        + "away from its condition, or end the run earlier");

    public static SolverException BadEventTime(string what, double time) => new(
        BadSetting, null, time,
        $"the time of {what} is not a number, so the run cannot start at {At(time)}; check its parameters");

    public static SolverException BadCondition(string what, double time, string fault) =>
        new(NotFinite, null, time, $"the condition of {what} cannot be computed at {At(time)}: {fault}");

    public static SolverException BadInterval(string what, double interval, double time) => new(
        PileUp, null, time,
        $"{what} repeats every {Number(interval)}, so events pile up at {At(time)}; give it a longer interval");

    public static SolverException BadAssignment(string what, string state, double value, double time, string? fault) =>
        new(fault is null ? NotFinite : MissingData, state, time,
            $"after {what}, '{state}' is {Number(value)} at {At(time)}; {fault ?? "look for a division by zero"}");

    private static CultureInfo Plain => CultureInfo.InvariantCulture;

    private static string Reached(long steps, double time) =>
        $"after {steps.ToString("N0", Plain)} steps the run has only reached {At(time)}";

    private static string Advice(Rounded rate, string term) => rate.Mishap switch
    {
        Mishap.Overflow => $"a value in {term} overflows; rearrange it so that no part passes 1E+308, as in "
            + "1/(1 + exp(-x)) for exp(x)/(1 + exp(x))",
        Mishap.DivisionByZero => $"{term} holds a division by zero",
        Mishap.ZeroOverZero => $"{term} holds 0/0; give it a value there with 'if'",
        Mishap.NegativeRoot => $"{term} takes the root of a negative number; keep that at 0 or above",
        Mishap.NegativeBase => $"{term} takes a fractional power of a negative number; keep that at 0 or above",
        Mishap.NegativeLogarithm => $"{term} takes the logarithm of a negative number; keep that above 0",
        Mishap.LogarithmOfZero => $"{term} takes the logarithm of 0; give it a value there with 'if'",
        Mishap.BeyondOne => $"{term} takes asin or acos of a number outside -1 to 1; keep that inside",
        _ when double.IsNaN(rate.Value) => "look for 0/0, or a root or logarithm of a negative number",
        _ => "look for a division by zero",
    };

    private static string At(double time) =>
        "t = " + (Math.Abs(time) < 1e-190 ? 0 : time).ToString("G9", Plain);

    private static string Number(double value) =>
        double.IsNaN(value) ? "not a number" : value.ToString("G6", Plain);
}
