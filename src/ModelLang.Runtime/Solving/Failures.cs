using System.Globalization;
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

    public static SolverException BadRate(string state, double value, double rate, double time, bool isMap) => new(
        NotFinite, state, time,
        $"the {(isMap ? "next value" : "rate")} of '{state}' is {Number(rate)} at {At(time)}, where {state} = "
        + $"{Number(value)}; look for "
        + (double.IsNaN(rate) ? "0/0, or a root or logarithm of a negative number" : "a division by zero"));

    public static SolverException Unbounded(string state, double value, double time) => new(
        BlowUp, state, time,
        $"'{state}' grows without bound near {At(time)} (it has reached {Number(value)}); check the signs and "
        + "parameters in its equation, or end the run earlier");

    public static SolverException Stalled(string state, double value, double time) => new(
        StepTooSmall, state, time,
        $"'{state}' changes too abruptly to follow at {At(time)}, where {state} = {Number(value)}; look for a "
        + "division by a value near zero, or loosen --rtol and --atol");

    public static SolverException Exhausted(string state, long steps, double time, bool mayBeStiff) => new(
        TooManySteps, state, time,
        string.Create(CultureInfo.InvariantCulture, $"after {steps:N0} steps the run has only reached {At(time)}, ")
        + $"held back by '{state}'; {(mayBeStiff ? "try --solver stiff, " : "")}shorten the run, or loosen --rtol "
        + "and --atol");

    public static SolverException Chatter(string state, double time) => new(
        PileUp, state, time,
        $"the rate of '{state}' switches back and forth without end at {At(time)}, in a way that the solver cannot "
        + "average out; smooth the switch (with tanh, say), or use two 'when' events with a gap between their "
        + "thresholds");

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

    private static string At(double time) =>
        "t = " + (Math.Abs(time) < 1e-190 ? 0 : time).ToString("G9", CultureInfo.InvariantCulture);

    private static string Number(double value) =>
        double.IsNaN(value) ? "not a number" : value.ToString("G6", CultureInfo.InvariantCulture);
}
