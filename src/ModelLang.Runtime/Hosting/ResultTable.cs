namespace ModelLang;

/// <summary>Named columns of numbers.</summary>
public abstract class ResultTable
{
    private readonly string[] names;

    private protected ResultTable(string[] names, double[][] columns) => (this.names, Columns) = (names, columns);

    /// <summary>The names of the columns, such as <c>I</c>, <c>S[2]</c> or <c>max(I)</c>.</summary>
    public IReadOnlyList<string> Names => names;

    internal double[][] Columns { get; }

    private Dictionary<string, int> Positions =>
        field ??= names.Index().ToDictionary(one => one.Item, one => one.Index);

    /// <summary>A column, with one value per row.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column.</exception>
    public double[] this[string name] => Positions.TryGetValue(name, out int position)
        ? Columns[position]
        : throw new KeyNotFoundException($"There is no column '{name}'. The columns are "
            + $"{string.Join(", ", names.Take(20))}{(names.Length > 20 ? ", ..." : ".")}");
}
