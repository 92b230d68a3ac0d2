using System.Globalization;
using System.Text;

namespace ModelLang.Compiler.Diagnostics;

/// <summary>Writes a diagnostic as compilers do, followed by its line with the span marked.</summary>
internal static class DiagnosticFormatter
{
    private const int Width = 110;
    private const int Lead = 50;
    private const string Ellipsis = "...";

    /// <summary>Up to three lines, joined by line feeds and with none at the end.</summary>
    public static string Format(Diagnostic diagnostic)
    {
        var (source, start, end) = diagnostic.Span;
        var (line, column) = source.Locate(start);
        string severity = diagnostic.IsError ? "error" : "warning";
        string heading = Printable(
            $"{source.Path}({line + 1},{column + 1}): {severity} {diagnostic.Rule.Code}: {diagnostic.Message}");

        int lineStart = start - column;
        int lineEnd = line + 1 < source.LineCount ? source.LineStart(line + 1) : source.Content.Length;
        var text = source.Content.AsSpan(lineStart..lineEnd).TrimEnd("\r\n");
        return text.IsWhiteSpace() ? heading : $"{heading}\n{Excerpt(text, column, end - lineStart)}";
    }

    /// <summary>The text without anything that a terminal would act on rather than show.</summary>
    private static string Printable(ReadOnlySpan<char> text)
    {
        var shown = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            shown.Append(Rune.GetUnicodeCategory(rune) switch
            {
                _ when rune.Value == '\t' => "    ",
                UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator => "\uFFFD",
                _ => rune.ToString(),
            });
        }

        return shown.ToString();
    }

    private static string Excerpt(ReadOnlySpan<char> line, int start, int end)
    {
        start = Math.Min(start, line.Length);
        int from = line.Length <= Width ? 0 : Boundary(line, Math.Max(0, start - Lead));
        int to = Boundary(line, Math.Min(line.Length, from + Width));
        end = Math.Clamp(end, start, to);

        string before = (from > 0 ? Ellipsis : "") + Printable(line[from..start]);
        string marked = Printable(line[start..end]);
        string after = Printable(line[end..to]) + (to < line.Length ? Ellipsis : "");
        string marks = new string(' ', Cells(before)) + new string('^', Math.Max(1, Cells(marked)));
        return $"    {before}{marked}{after}\n    {marks}";
    }

    private static int Boundary(ReadOnlySpan<char> line, int offset) =>
        offset > 0 && offset < line.Length && char.IsLowSurrogate(line[offset]) ? offset - 1 : offset;

    /// <summary>How many cells of a terminal the text takes: accents none, East Asian letters and emoji two.</summary>
    public static int Cells(ReadOnlySpan<char> text)
    {
        int cells = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            cells += rune.Value switch
            {
                _ when Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark => 0,
                (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF01 and <= 0xFF60)
                    or (>= 0x1F300 and <= 0x1FAFF) or (>= 0x20000 and <= 0x3FFFF) => 2,
                _ => 1,
            };
        }

        return cells;
    }
}
