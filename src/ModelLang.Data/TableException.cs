namespace ModelLang.Data;

/// <summary>A table cannot be read. The message starts <c>file(row,column): </c> and gives cause and remedy.</summary>
internal sealed class TableException(string path, int row, int column, string reason)
    : Exception($"{path}({row},{column}): {reason}")
{
    public string Path { get; } = path;

    /// <summary>The line of a text file or the row of a sheet, from 1.</summary>
    public int Row { get; } = row;

    /// <summary>The cell within the row, from 1.</summary>
    public int Column { get; } = column;

    /// <summary>The message without its place.</summary>
    public string Reason { get; } = reason;
}
