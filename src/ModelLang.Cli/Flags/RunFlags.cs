using System.CommandLine;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Cli.Flags;

/// <summary>The time span and the solver, for every command that simulates.</summary>
internal sealed class RunFlags
{
    private const double TightestTolerance = 1e-14;

    private readonly Option<string?> from =
        FlagValues.Flag("--from", "TIME", "The start time. Default: the model's, or 0.");
    private readonly Option<string?> to =
        FlagValues.Flag("--to", "TIME", "The end time. Default: the model's, or 100.");
    private readonly Option<string?> step =
        FlagValues.Flag("--step", "TIME", "The time between rows. It does not change the accuracy.");
    private readonly Option<string?> times =
        FlagValues.Flag("--times", "A,B,C", "The times to print; the run ends at the last.");
    private readonly Option<string?> rtol =
        FlagValues.Flag("--rtol", "X", "The relative error allowed in a step. The default gives about six digits.");
    private readonly Option<string?> atol =
        FlagValues.Flag("--atol", "X", "An error too small to matter. By default even tiny states are followed.");
    private readonly Option<string?> solver =
        FlagValues.Flag("--solver", "auto|explicit|stiff", "The method. The default switches as the model needs.");

    public RunFlags(Command command)
    {
        foreach (Option flag in new[] { from, to, step, times, rtol, atol, solver })
        {
            command.Add(flag);
        }
    }

    public RunRequest Read(ParseResult parsed)
    {
        var request = new RunRequest
        {
            From = parsed.Number(from),
            To = parsed.Number(to),
            Step = parsed.Number(step),
            Times = parsed.GetValue(times) is string list ? [.. FlagValues.Numbers(list, times.Name)] : [],
            Solver = new SolverOptions
            {
                RelativeTolerance = parsed.Number(rtol),
                AbsoluteTolerance = parsed.Number(atol),
                Method = parsed.Choice<SolverMethod>(solver) ?? SolverMethod.Auto,
            },
        };
        return request switch
        {
            { Times.IsEmpty: false, Step: not null } =>
                throw new UsageException("give either --times or --step, not both"),
            { Times.IsEmpty: false, To: double end } when end < request.Times.Max() =>
                throw new UsageException(
                    "--times goes beyond --to; leave --to out, since the run ends at the last time"),
            { Solver.RelativeTolerance: < TightestTolerance or >= 1 } =>
                throw new UsageException("--rtol must be at least 1e-14 and below 1; try 1e-8"),
            { Solver.AbsoluteTolerance: < 0 } => throw new UsageException("--atol cannot be negative"),
            _ => request,
        };
    }
}
