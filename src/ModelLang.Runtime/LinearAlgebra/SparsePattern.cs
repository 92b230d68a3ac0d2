namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>Where a square matrix has entries, row by row. Its values are kept apart, in the same order.</summary>
/// <param name="Starts">The first entry of each row, and then the number of entries.</param>
/// <param name="Columns">The column of each entry; none occurs twice in a row.</param>
internal sealed record SparsePattern(int[] Starts, int[] Columns)
{
    public int Size => Starts.Length - 1;

    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    /// <summary>The transpose, and for each of its entries the position of that entry here.</summary>
    public (SparsePattern Pattern, int[] Sources) Transpose()
    {
        int[] starts = new int[Size + 1], rows = new int[Columns.Length], sources = new int[Columns.Length];
        foreach (int column in Columns)
        {
            starts[column + 1]++;
        }

        for (int i = 0; i < Size; i++)
        {
            starts[i + 1] += starts[i];
        }

        int[] next = [.. starts];
        for (int row = 0; row < Size; row++)
        {
            for (int entry = Starts[row]; entry < Starts[row + 1]; entry++)
            {
                int place = next[Columns[entry]]++;
                (rows[place], sources[place]) = (row, entry);
            }
        }

        return (new SparsePattern(starts, rows), sources);
    }
}
