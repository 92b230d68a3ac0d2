using System.Text;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Formatting;

/// <summary>
/// Sets the spaces of a model and nothing else: its words, signs, comments, line breaks and kind of line ending
/// stay. Runs of blank lines become one, and a statement with a syntax error is left as it is.
/// </summary>
internal static class Formatter
{
    // Neighbouring lines are aligned as long as none needs more padding than this.
    private const int ColonReach = 6;
    private const int LoopReach = 20;
    private const int CommentReach = 28;

    public static string Format(SourceText source)
    {
        if (Parser.Refusal(source) is not null)
        {
            return source.Content;
        }

        var (runs, comments) = Tokenizer.Read(source);
        var lines = new Line?[source.LineCount + 2];
        var layouts = new List<StatementLayout>();
        foreach (var (run, statement) in runs.Zip(Parser.Parse(source).Statements))
        {
            if (statement is not BrokenStatement)
            {
                layouts.Add(new StatementLayout(run));
                continue;
            }

            for (int line = run[0].Span.Line, last = run[run.Count - 1].Span.Line; line <= last; line++)
            {
                lines[line] = new Line(source.Line(line - 1), IsVerbatim: true);
            }
        }

        AlignTokens(layouts, TokenKind.Colon, ColonReach, extra: 0);
        AlignTokens(layouts, TokenKind.For, LoopReach, extra: 1);
        foreach (var (line, text) in layouts.SelectMany(layout => layout.Lines()))
        {
            lines[line] = new Line(text);
        }

        PlaceComments([.. comments.Where(comment => lines[comment.Span.Line] is not { IsVerbatim: true })], lines);
        return Join(lines, LineEnding(source));
    }

    private static void AlignTokens(List<StatementLayout> layouts, TokenKind kind, int reach, int extra)
    {
        var found = layouts.Select(layout => (Layout: layout, Position: layout.Find(kind)))
            .Where(each => each.Position > 0).ToList();
        var columns = found.ConvertAll(
            each => (each.Layout.FirstLine, each.Layout.LastLine, each.Layout.ColumnOf(each.Position)));
        foreach (var ((layout, position), spaces) in found.Zip(Padding(columns, reach)))
        {
            layout.Pad(position, spaces + extra);
        }
    }

    private static void PlaceComments(List<Token> comments, Line?[] lines)
    {
        var trailing = comments.Where(comment => !comment.StartsLine)
            .Select(comment => (Number: comment.Span.Line, comment.Text)).ToList();
        var columns = trailing.ConvertAll(
            each => (each.Number, each.Number, DiagnosticFormatter.Cells(lines[each.Number]!.Text)));
        foreach (var ((number, text), spaces) in trailing.Zip(Padding(columns, CommentReach)))
        {
            lines[number] = new Line($"{lines[number]!.Text}  {new string(' ', spaces)}{text.TrimEnd()}");
        }

        // From the last one up, so that each takes the indent of the line below it.
        foreach (Token comment in comments.Where(comment => comment.StartsLine).Reverse())
        {
            int number = comment.Span.Line;
            string below = lines[number + 1]?.Text ?? "";
            lines[number] = new Line(below[..^below.TrimStart(' ').Length] + comment.Text.TrimEnd());
        }
    }

    /// <summary>The spaces that bring the columns of items on adjacent lines into one.</summary>
    private static int[] Padding(List<(int FirstLine, int LastLine, int Column)> items, int reach)
    {
        int[] padding = new int[items.Count];
        for (int start = 0, end; start < items.Count; start = end)
        {
            int least = items[start].Column, most = least;
            for (end = start + 1; end < items.Count && items[end].FirstLine == items[end - 1].LastLine + 1; end++)
            {
                int column = items[end].Column;
                if (Math.Max(most, column) - Math.Min(least, column) > reach)
                {
                    break;
                }

                (least, most) = (Math.Min(least, column), Math.Max(most, column));
            }

            for (int i = start; i < end; i++)
            {
                padding[i] = most - items[i].Column;
            }
        }

        return padding;
    }

    public static string LineEnding(SourceText source) =>
        source.LineCount > 1 && source.Content.AsSpan(0, source.LineStart(1)).EndsWith("\r\n") ? "\r\n" : "\n";

    private static string Join(Line?[] lines, string ending)
    {
        var text = new StringBuilder();
        for (int number = 1; number < lines.Length; number++)
        {
            if (lines[number] is { } line)
            {
                bool followsBlank = text.Length > 0 && lines[number - 1] is null;
                text.Append(followsBlank ? ending : "").Append(line.Text).Append(ending);
            }
        }

        return text.ToString();
    }

    private sealed record Line(string Text, bool IsVerbatim = false);
}
