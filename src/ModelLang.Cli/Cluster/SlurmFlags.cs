using System.CommandLine;
using System.CommandLine.Parsing;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Sweeps;

namespace ModelLang.Cli.Cluster;

/// <summary>A sweep to compute as a job array.</summary>
/// <param name="Parts">The number of tasks.</param>
/// <param name="OutPath">The merged result's file.</param>
/// <param name="Flags">The flags that decide the rows, for each task's command line.</param>
/// <param name="SamplesPath">The table of <c>--samples</c>, if any.</param>
/// <param name="Threads">The threads of each task, if the user chose them.</param>
/// <param name="Options">For sbatch.</param>
internal sealed record SlurmRequest(
    int Parts, string OutPath, string[] Flags, string? SamplesPath, long? Threads, string[] Options);

internal sealed class SlurmFlags
{
    private const int MostParts = 100_000;

    /// <summary>Flags that concern this process alone, or that reach the tasks through files.</summary>
    private static readonly string[] Local =
        ["--slurm", "--sbatch", "--out", "--plot", "--json", "--watch", "--threads", "--samples", "--set"];

    private static readonly string[] Ours = ["--array", "--wrap", "--wait", "--test-only"];

    private readonly Option<string?> parts = FlagValues.Flag(
        "--slurm", "N", "Compute N parts as a Slurm job array and merge them into --out. Repeat it to resume.");

    private readonly Option<string[]> options =
        FlagValues.Repeatable("--sbatch", "OPTION", "An option for sbatch, as in --sbatch=--time=30.");

    public SlurmFlags(Command command)
    {
        command.Add(parts);
        command.Add(options);
    }

    public SlurmRequest? Read(ParseResult parsed, SweepFlags sweep, string? outPath)
    {
        string[] passed = parsed.GetValue(options) ?? [];
        if (parsed.Count(parts, most: MostParts) is not long count)
        {
            return passed.Length == 0 ? null : throw new UsageException("--sbatch needs --slurm N");
        }

        if (outPath is null || sweep.IsSharded(parsed))
        {
            throw new UsageException("--slurm needs --out FILE, and chooses the shards itself");
        }

        if (passed.FirstOrDefault(IsRefused) is string refused)
        {
            throw new UsageException($"--sbatch cannot pass '{refused}'; give options in their long form, as in "
                + $"--sbatch=--time=30, other than {string.Join(", ", Ours)}");
        }

        string[] flags = [.. parsed.CommandResult.Children.OfType<OptionResult>()
            .Where(given => !given.Implicit && !Local.Contains(given.Option.Name))
            .OrderBy(given => given.Option.Name, StringComparer.Ordinal)
            .SelectMany(given => given.Tokens.Select(token => $"{given.Option.Name}={token.Value}")
                .DefaultIfEmpty(given.Option.Name))];
        return new SlurmRequest(
            (int)count, outPath, flags, parsed.GetValue(sweep.Samples), parsed.Count(sweep.Threads), passed);
    }

    // A word that is no option would be taken for the script to run.
    private static bool IsRefused(string option) =>
        !option.StartsWith("--", StringComparison.Ordinal) || Ours.Contains(option.Split('=')[0]);
}
