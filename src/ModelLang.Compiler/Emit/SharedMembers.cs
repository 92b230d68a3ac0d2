using System.Runtime.InteropServices;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// What the methods of one kernel share: the frame, values staged once per run, tables and data series.
/// </summary>
internal sealed class SharedMembers(LoweredModel model)
{
    /// <summary>Longer lists are written as their bytes: the C# compiler takes some 1 kB for each literal.</summary>
    private const int LongestList = 20_000;

    private readonly Dictionary<Expr, int> staged = [];
    private readonly Dictionary<Expr, string> tables = [];
    private readonly Evaluator constants = new();

    public Frame Frame { get; } = new(model);

    /// <summary>The names that a local variable must leave alone.</summary>
    public static IEnumerable<string> Names =>
        ["t", "y", "p", "r", "result", "given", "state", "V", "Math", "Span", "State", "Slot", "Data", "Past", "Read"];

    /// <summary>
    /// Values that depend on settings alone, with the slots into which <c>Prepare</c> must compute them.
    /// </summary>
    public IReadOnlyDictionary<Expr, int> Staged => staged;

    public int Stage(Expr value) => staged.TryGetValue(value, out int slot) ? slot : staged[value] = Frame.Allocate(1);

    /// <summary>The name of a static table with the items of a list of constants.</summary>
    public string TableOf(Expr list) =>
        tables.TryGetValue(list, out string? name) ? name : tables[list] = $"Data.Table{Literals.Of(tables.Count + 1)}";

    public string NameOf(Symbol series) =>
        $"Data.Series{Literals.Of(model.Series.Select(one => one.Symbol).ToList().IndexOf(series) + 1)}";

    public IEnumerable<string> DataDeclarations()
    {
        List<string> lines = [];
        foreach ((Expr list, string name) in tables)
        {
            string numbers = Numbers([.. list.Args.Select(constants.Evaluate)], lines);
            lines.Add(list.Args.Length > LongestList
                ? $"public static readonly double[] {name[5..]} = {numbers};"
                : $"public static ReadOnlySpan<double> {name[5..]} => {numbers};");
        }

        foreach (DataSeries series in model.Series)
        {
            lines.Add($"public static readonly SeriesCurve {NameOf(series.Symbol)[5..]} = new("
                + $"{Literals.Of(Path.GetFileName(series.File))}, {Literals.Of(series.Column)}, "
                + $"{Numbers([.. series.Times], lines)}, {Numbers([.. series.Values], lines)}, "
                + $"Interpolation.{series.Interpolation}, repeats: {Literals.Of(series.Repeats)});");
        }

        return lines;
    }

    // The bytes are read by reflection, since the strings that code names directly may have only 16 MB in all.
    private static string Numbers(double[] values, List<string> lines)
    {
        if (values.Length <= LongestList)
        {
            return Literals.List(values.Select(Literals.Of));
        }

        string name = $"Packed{Literals.Of(lines.Count)}";
        string bytes = Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));
        lines.Add($"public const string {name} = \"{bytes}\";");
        return "global::System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(new ReadOnlySpan<byte>("
            + $"Convert.FromBase64String((string)typeof(Data).GetField(\"{name}\")!.GetRawConstantValue()!)))"
            + ".ToArray()";
    }
}
