namespace ModelLang.Compiler.Text;

/// <summary>A decoded file. Offsets and columns count UTF-16 code units; lines end in LF, CRLF or CR.</summary>
internal sealed class SourceText
{
    private readonly int[] lineStarts;

    public SourceText(string path, string content)
    {
        Path = path;
        Content = content;
        var starts = new List<int> { 0 };
        for (int i = 0; i < content.Length; i++)
        {
            if (content[i] == '\n' || (content[i] == '\r' && (i + 1 == content.Length || content[i + 1] != '\n')))
            {
                starts.Add(i + 1);
            }
        }

        lineStarts = [.. starts];
    }

    /// <summary>The path as messages show it.</summary>
    public string Path { get; }

    public string Content { get; }

    public int LineCount => lineStarts.Length;

    /// <summary>The line and column of an offset, both counted from 0.</summary>
    public (int Line, int Column) Locate(int offset)
    {
        int found = Array.BinarySearch(lineStarts, offset);
        int line = found >= 0 ? found : ~found - 1;
        return (line, offset - lineStarts[line]);
    }

    public int LineStart(int line) => lineStarts[line];

    /// <summary>A line without its ending.</summary>
    public string Line(int line) =>
        Content[lineStarts[line]..(line + 1 < LineCount ? lineStarts[line + 1] : Content.Length)].TrimEnd('\r', '\n');
}
