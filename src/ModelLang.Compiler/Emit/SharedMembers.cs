using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>What the methods of one kernel share: the frame, values staged once per run, tables and data series.</summary>
internal sealed class SharedMembers(LoweredModel model)
{
    private readonly Dictionary<Expr, int> staged = [];
    private readonly Dictionary<Expr, string> tables = [];
    private readonly Evaluator constants = new();

    public Frame Frame { get; } = new(model);

    /// <summary>The names that a local variable must leave alone.</summary>
    public static IEnumerable<string> Names =>
        ["t", "y", "p", "r", "result", "given", "state", "V", "Math", "Span", "State", "Slot", "Data", "Past", "Read"];

    /// <summary>Values that depend on settings alone, with the slots into which <c>Prepare</c> must compute them.</summary>
    public IReadOnlyDictionary<Expr, int> Staged => staged;

    public int Stage(Expr value) => staged.TryGetValue(value, out int slot) ? slot : staged[value] = Frame.Allocate(1);

    /// <summary>The name of a static table with the items of a list of constants.</summary>
    public string TableOf(Expr list) =>
        tables.TryGetValue(list, out string? name) ? name : tables[list] = $"Data.Table{Literals.Of(tables.Count + 1)}";

    public string NameOf(Symbol series) =>
        $"Data.Series{Literals.Of(model.Series.Select(one => one.Symbol).ToList().IndexOf(series) + 1)}";

    public IEnumerable<string> DataDeclarations() =>
    [
        .. tables.Select(table =>
            $"public static ReadOnlySpan<double> {table.Value[5..]} => {Numbers(table.Key.Args.Select(constants.Evaluate))};"),
        .. model.Series.Select(series =>
            $"public static readonly SeriesCurve {NameOf(series.Symbol)[5..]} = new({Literals.Of(Path.GetFileName(series.File))}, "
            + $"{Literals.Of(series.Column)}, {Numbers(series.Times)}, {Numbers(series.Values)}, "
            + $"Interpolation.{series.Interpolation}, repeats: {Literals.Of(series.Repeats)});"),
    ];

    private static string Numbers(IEnumerable<double> values) => Literals.List(values.Select(Literals.Of));
}
