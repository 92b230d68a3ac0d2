using System.Collections.Immutable;
using System.CommandLine;
using ModelLang.Engine.Equilibria;

namespace ModelLang.Cli.Flags;

/// <summary>The flags that say where to look for equilibria and cycles.</summary>
internal sealed class RegionFlags
{
    private readonly Option<string[]> box = FlagValues.Repeatable(
        "--box", "STATE=LOW:HIGH", "The range of a state or an array of states. Default: 0 and above.");

    private readonly Option<string?> cycles = FlagValues.Flag(
        "--cycles", "M", "In discrete time, also the cycles of periods up to M.");

    public RegionFlags(Command command)
    {
        command.Add(box);
        command.Add(cycles);
    }

    public static NamedRange Range(string text, string flag) =>
        FlagValues.Pair(text, flag, "NAME=LOW:HIGH") is (string name, string range)
        && range.Split(':') is [string low, string high]
            ? new(name, FlagValues.Number(low, flag), FlagValues.Number(high, flag))
            : throw new UsageException($"{flag} needs the form NAME=LOW:HIGH, not '{text}'");

    public ImmutableArray<NamedRange> Box(ParseResult parsed) =>
        [.. (parsed.GetValue(box) ?? []).SelectMany(list => FlagValues.List(list, box.Name))
            .Select(text => Range(text, box.Name))];

    public int Cycles(ParseResult parsed) => (int)(parsed.Count(cycles, 1, EquilibriaQuestion.LongestPeriod) ?? 1);
}
