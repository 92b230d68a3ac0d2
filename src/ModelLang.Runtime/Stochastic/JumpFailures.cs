using System.Globalization;
using static ModelLang.SolverFailure;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The wording of the ways in which only a stochastic run can fail.</summary>
internal static class JumpFailures
{
    public static SolverException BadSpan(double start, double end) => new(
        BadSetting, null, start,
        $"a run cannot go from {At(start)} to {At(end)}; check the 'simulate' statement and its parameters");

    public static SolverException BadInitialCount(string state, double value, double time) => new(
        BadSetting, state, time,
        $"the initial value of '{state}' is {Number(value)}, but a stochastic run counts individuals; give it a "
        + "whole number from 0 to 9e15, with floor(...) if it is computed");

    public static SolverException BadAssignedCount(string what, string state, double value, double time) => new(
        NotACount, state, time,
        $"after {what}, '{state}' is {Number(value)} at {At(time)}, but a stochastic run counts individuals; "
        + (value < 0 ? $"take at most what is there, as in min({state}, ...)"
            : "move a whole number, with floor(...)"));

    public static SolverException BadRate(string flow, double rate, double time, string? fault) => rate < 0
        ? new(NotACount, null, time, $"{flow} has the negative rate {Number(rate)} at {At(time)}; a stochastic run "
            + "needs gains and losses as separate flows, each with a rate of at least 0")
        : new(fault is null ? NotFinite : MissingData, null, time, $"the rate of {flow} is {Number(rate)} at "
            + $"{At(time)}; {fault ?? "look for a division by a count that can reach 0"}");

    public static SolverException BadDuration(string state, double duration, double time) => new(
        BadSetting, state, time, $"the fixed stay in '{state}' lasts {Number(duration)}; it must be at least 0");

    public static SolverException Overdrawn(string state, double taken, double held, double time) => new(
        NotACount, state, time,
        $"at {At(time)} the flows would take {Number(taken)} from '{state}' on average, but it holds "
        + $"{Number(held)}; in discrete time the chances of leaving add up to at most 1, so turn a rate r into the "
        + $"chance 1 - exp(-r), or limit an amount with min({state}, ...)");

    public static SolverException TooMany(string state, double value, double time) => new(
        BlowUp, state, time,
        $"'{state}' grows beyond what can be counted near {At(time)} (it has reached {Number(value)}); check the "
        + "flows into it, or end the run earlier");

    public static SolverException Crowded(string state, double time) => new(
        TooManySteps, state, time,
        $"at {At(time)} the fixed stay in '{state}' has too many occupants to keep the time of each; use "
        + "erlang(stages, mean), or a smaller population");

    public static SolverException PastTooLong(string state, double time) => new(
        TooManySteps, state, time,
        $"at {At(time)} the outputs look back over too many jumps of '{state}' to keep them all; try --leap 0.03, or "
        + "a shorter delay");

    public static SolverException Exhausted(long jumps, string state, double value, double time, bool couldLeap) => new(
        TooManySteps, state, time,
        string.Create(CultureInfo.InvariantCulture, $"after {jumps:N0} jumps the run has only reached {At(time)}, ")
        + $"where {state} = {Number(value)}; if it grows without bound, end the run earlier, and otherwise "
        + $"{(couldLeap ? "try --leap 0.03 or " : "")}raise --max-jumps");

    public static SolverException InRun(long number, SolverException failure) => new(
        failure.Cause, failure.State, failure.Time,
            FormattableString.Invariant($"in run {number + 1}, {failure.Message}"));

    private static string At(double time) => "t = " + time.ToString("G9", CultureInfo.InvariantCulture);

    private static string Number(double value) =>
        double.IsNaN(value) ? "not a number" : value.ToString("G12", CultureInfo.InvariantCulture);
}
