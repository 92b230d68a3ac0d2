using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Cli.Sweeps;

/// <summary>What a sweep varies and measures, and which part of it to compute.</summary>
internal sealed class SweepFlags
{
    public const int MostThreads = 1024;

    private readonly RunFlags run;
    private readonly Option<string[]> vary = FlagValues.Repeatable(
        "--vary",
        "NAME=LOW:HIGH:COUNT",
        "Evenly spaced values, or a list as in a=1,2,5. End with :log for even ratios. The last name changes fastest.");

    private readonly Option<string[]> measure = FlagValues.Repeatable(
        "--measure",
        "M",
        "final(x), max(x), min(x), argmax(x), integral(x), r0, or with --stochastic extinct. "
            + "Default: final of each column.");

    private readonly Option<string?> shard = FlagValues.Flag("--shard", "K/N", "Compute only part K of N, from 1.");

    public SweepFlags(Command command)
    {
        foreach (Option flag in new Option[] { vary, Samples, measure, Threads, shard })
        {
            command.Add(flag);
        }

        run = new RunFlags(command);
    }

    public Option<string?> Samples { get; } =
        FlagValues.Flag("--samples", "FILE", "A table with a column per parameter and a row per run.");

    public Option<string?> Threads { get; } =
        FlagValues.Flag("--threads", "N", "How many cores to use. Default: all. The rows are the same.");

    public SweepRequest Read(ParseResult parsed, ModelNames names, Func<string, byte[]> readFile)
    {
        SweepAxis[] axes =
        [
            .. parsed.GetValue(Samples) is string path ? [SampleAxis.Read(path, readFile(path), names)]
                : Array.Empty<SweepAxis>(),
            .. (parsed.GetValue(vary) ?? []).Select(Axis),
        ];
        return axes.Length == 0
            ? throw new UsageException("say what to vary, as in --vary beta=0.1:0.5:41, or give --samples FILE")
            : new SweepRequest(
                new SweepPoints(axes),
                [.. (parsed.GetValue(measure) ?? []).SelectMany(list => FlagValues.List(list, measure.Name))],
                run.Read(parsed))
            {
                Threads = (int?)parsed.Count(Threads, most: MostThreads) ?? Environment.ProcessorCount,
            };
    }

    public bool IsSharded(ParseResult parsed) => parsed.GetValue(shard) is not null;

    /// <summary>The rows that are asked for.</summary>
    public (long First, long Count) Part(ParseResult parsed, SweepPoints points)
    {
        if (parsed.GetValue(shard) is not string text)
        {
            return (0, points.Count);
        }

        string[] parts = text.Split('/');
        long count = parts.Length == 2
            ? FlagValues.Count(parts[1], "N in --shard K/N")
            : throw new UsageException($"--shard needs the form K/N, such as 2/8, not '{text}'");
        return points.Shard(FlagValues.Count(parts[0], "K in --shard K/N", most: count), count);
    }

    private static SweepAxis Axis(string text)
    {
        const string Forms = "NAME=LOW:HIGH:COUNT or NAME=1,2,5";
        (string name, string values) = FlagValues.Pair(text, "--vary", Forms);
        string flag = $"--vary {name}";
        string[] parts = values.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length == 1)
        {
            return SweepAxis.List(name, FlagValues.Numbers(values, flag));
        }

        if (parts is not ([_, _, _] or [_, _, _, "log"]))
        {
            throw new UsageException($"--vary needs the form {Forms}, not '{text}'");
        }

        double low = FlagValues.Number(parts[0], flag), high = FlagValues.Number(parts[1], flag);
        long count = FlagValues.Count(parts[2], $"the count in {flag}");
        return parts.Length == 3 ? SweepAxis.Range(name, low, high, count)
            : low > 0 && high > 0 ? SweepAxis.Ratios(name, low, high, count)
            : throw new UsageException($"{flag} with :log needs both ends above 0");
    }
}
