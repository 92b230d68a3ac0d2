namespace ModelLang;

/// <summary>Named columns of numbers.</summary>
public abstract class ResultTable
{
    private const int FewNames = 32;

    private readonly string[] names;

    private protected ResultTable(string[] names, double[][] columns) => (this.names, Columns) = (names, columns);

    /// <summary>The names of the columns, such as <c>I</c>, <c>S[2]</c> or <c>max(I)</c>.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Reasons to doubt the numbers, such as a compartment that went negative.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal double[][] Columns { get; }

    private Dictionary<string, int> Positions =>
        field ??= names.Index().ToDictionary(one => one.Item, one => one.Index);

    /// <summary>A column, with one value per row.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column.</exception>
    public double[] this[string name] => Find(name) is >= 0 and int position
        ? Columns[position]
        : throw new KeyNotFoundException($"There is no column '{name}'. The columns are "
            + $"{string.Join(", ", names.Take(20))}{(names.Length > 20 ? ", ..." : ".")}");

    private int Find(string name) =>
        names.Length <= FewNames ? Array.IndexOf(names, name) : Positions.GetValueOrDefault(name, -1);
}
