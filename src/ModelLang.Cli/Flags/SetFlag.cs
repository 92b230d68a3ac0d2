using System.CommandLine;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Text;
using ModelLang.Data;

namespace ModelLang.Cli.Flags;

/// <summary>Values by name, typed in or read from a table of one row under a header. Later ones win.</summary>
internal sealed class SetFlag : Option<string[]>
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".xlsx"];

    public SetFlag()
        : base("--set")
    {
        HelpName = "NAME=VALUE";
        Description = "Change a parameter, a constant or a state's initial value, or all those in a file that "
            + "'fit --save' wrote. May be repeated.";
        Arity = ArgumentArity.OneOrMore;
    }

    /// <summary>Writes values for this flag to read. Of a name that is repeated, the last is kept.</summary>
    public static void Save(Stream stream, IEnumerable<(string Name, double Value)> values)
    {
        (string Name, double Value)[] last = [.. values.Reverse().DistinctBy(one => one.Name).Reverse()];
        using var csv = new CsvWriter(stream, last.Select(one => one.Name));
        csv.Row(last[0].Value, [.. last.Skip(1).Select(one => one.Value)]);
    }

    public (string Name, double Value)[] Read(ParseResult parsed, Func<string, byte[]>? read = null) =>
    [
        .. (parsed.GetValue(this) ?? []).SelectMany(text =>
            NamesTable(text) ? FromTable(text, (read ?? DiskReader.Instance.Read)(text)) : [FromText(text)]),
    ];

    private static bool NamesTable(string text) =>
        Extensions.Contains(Path.GetExtension(text), StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<(string, double)> FromTable(string path, byte[] bytes)
    {
        SampleTable table = Table.Read(path, bytes).Samples();
        return table.Count == 1 ? table.Names.Zip(table.Values) : throw new UsageException(
            $"--set needs a header and one row of values, but '{path}' has {table.Count} rows; "
            + "'sweep --samples' runs many");
    }

    private (string, double) FromText(string text)
    {
        (string name, string value) = FlagValues.Pair(text, Name, $"{HelpName} or FILE.csv");
        return (name, FlagValues.Number(value, $"{Name} {name}"));
    }
}
