using System.Globalization;

namespace ModelLang.Runtime.Delays;

/// <summary>
/// How many bytes the past of one trajectory may take. A row of a sweep that outgrows one allowance is run again with
/// the next, so that all the lanes and threads together stay within a small computer.
/// </summary>
internal static class PastMemory
{
    /// <summary>A thread has up to 16 lanes.</summary>
    public const long InLane = 8L << 20;

    public const long InThread = 128L << 20;

    /// <summary>For a run that has the computer to itself. Its peak is below twice this.</summary>
    public const long Alone = 1L << 30;

    public static SolverException Exhausted(double time, int steps, int states) => new(
        SolverFailure.TooManySteps, null, time,
        string.Create(CultureInfo.InvariantCulture,
            $"at t = {time:G9} the past that the delays need no longer fits in {Alone >> 30} GB: it holds {steps:N0} "
            + $"steps of {states:N0} states; loosen --rtol and --atol, shorten the run or the delays, or give a delay "
            + $"that varies a bound, with min(...)"));

    public static SolverException TooManyJumps(double time) => new(
        SolverFailure.TooManySteps, null, time,
        string.Create(CultureInfo.InvariantCulture,
            $"at t = {time:G9} the delays carry more jumps than fit in memory; use fewer events, switches or "
            + $"different delays, or shorten the run"));
}
