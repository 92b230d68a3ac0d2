using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Protocol;

/// <summary>A line and a column from 0. Columns count UTF-16 code units, as the compiler's offsets do.</summary>
internal readonly record struct Position(int Line, int Character)
{
    public static Position Of(SourceText source, int offset)
    {
        var (line, column) = source.Locate(offset);
        return new Position(line, column);
    }

    /// <summary>A position past the end of its line or of the text means that end.</summary>
    public int OffsetIn(SourceText source) => Line < 0 ? 0
        : Line >= source.LineCount ? source.Content.Length
        : source.LineStart(Line) + Math.Clamp(Character, 0, source.Line(Line).Length);
}

internal readonly record struct TextRange(Position Start, Position End)
{
    public static TextRange Of(SourceSpan span) =>
        new(Position.Of(span.Source, span.Start), Position.Of(span.Source, span.End));

    public SourceSpan SpanIn(SourceText source)
    {
        var (start, end) = (Start.OffsetIn(source), End.OffsetIn(source));
        return new SourceSpan(source, Math.Min(start, end), Math.Max(start, end));
    }
}
