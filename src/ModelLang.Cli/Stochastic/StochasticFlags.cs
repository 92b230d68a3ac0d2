using System.CommandLine;
using System.Globalization;
using ModelLang.Cli.Flags;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Cli.Stochastic;

/// <summary>The flags that make runs stochastic.</summary>
internal sealed class StochasticFlags
{
    private const long Largest = 1_000_000_000_000_000;

    private readonly Option<bool> stochastic =
        new("--stochastic") { Description = "Move individuals along the flows by chance." };

    private readonly Option<string?> seed = FlagValues.Flag("--seed", "N", "Chooses the random numbers. Default: 1.");
    private readonly Option<string?> runs = FlagValues.Flag(
        "--runs", "N", "How many stochastic runs to sum up. Default: 1.");

    private readonly Option<string?> leap = FlagValues.Flag(
        "--leap", "SHARE", "Approximate large counts by leaps that each move this share of them, such as 0.03.");

    private readonly Option<string?> maxJumps = FlagValues.Flag(
        "--max-jumps", "N", "Give up a stochastic run after so many jumps. Default: 2e8.");

    public StochasticFlags(Command command)
    {
        foreach (Option flag in new Option[] { stochastic, seed, runs, leap, maxJumps })
        {
            command.Add(flag);
        }
    }

    /// <summary>Null for a deterministic run.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="request">What its other flags ask for.</param>
    /// <param name="own">The command's own flags that only stochastic runs take.</param>
    public JumpOptions? Read(ParseResult parsed, RunRequest request, params Option<string?>[] own)
    {
        if (!parsed.GetValue(stochastic))
        {
            return own.Concat([seed, runs, leap, maxJumps])
                .FirstOrDefault(flag => parsed.GetValue(flag) is not null) is { } lone
                ? throw new UsageException($"{lone.Name} needs --stochastic")
                : null;
        }

        var options = new JumpOptions
        {
            Seed = ReadSeed(parsed),
            Runs = parsed.Count(runs, most: Largest) ?? 1,
            Leap = parsed.Number(leap),
            MaxJumps = parsed.Count(maxJumps) ?? JumpOptions.DefaultMaxJumps,
        };
        return request.Solver != new SolverOptions()
            ? throw new UsageException("--rtol, --atol and --solver do not apply to --stochastic, which is exact")
            : options.Leap is <= 0 or > JumpOptions.LongestLeap
            ? throw new UsageException("--leap must be above 0 and at most 0.2; try 0.03")
            : options;
    }

    // Not through a double, which would make one seed of many large ones.
    private long ReadSeed(ParseResult parsed) => parsed.GetValue(seed) is not string text ? JumpOptions.DefaultSeed
        : long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) ? value
        : throw new UsageException($"--seed needs a whole number of at most 18 digits, not '{text}'");
}
