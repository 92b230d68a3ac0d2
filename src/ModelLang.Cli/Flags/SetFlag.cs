using System.CommandLine;

namespace ModelLang.Cli.Flags;

internal sealed class SetFlag : Option<string[]>
{
    public SetFlag()
        : base("--set")
    {
        HelpName = "NAME=VALUE";
        Description = "Change a parameter, a constant or a state's initial value. May be repeated.";
        Arity = ArgumentArity.OneOrMore;
    }

    public (string Name, double Value)[] Read(ParseResult parsed) => [.. (parsed.GetValue(this) ?? [])
        .Select(text => FlagValues.Pair(text, Name, HelpName!))
        .Select(pair => (pair.Name, FlagValues.Number(pair.Value, $"{Name} {pair.Name}")))];
}
