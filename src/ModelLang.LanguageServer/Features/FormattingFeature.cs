using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class FormattingFeature
{
    /// <summary>
    /// One edit of whole lines that leaves out the unchanged start and end, so the cursor mostly stays.
    /// </summary>
    public static TextEdit[] Answer(SourceText source)
    {
        var (old, formatted) = (source.Content, Formatter.Format(source));
        if (old == formatted)
        {
            return [];
        }

        int start = source.LineStart(source.Locate(old.AsSpan().CommonPrefixLength(formatted)).Line);
        int end = old.Length;
        for (int line = source.LineCount - 1; line >= 0; line--)
        {
            int from = source.LineStart(line), there = formatted.Length - (old.Length - from);
            if (from < start || there < start || !formatted.AsSpan(there).StartsWith(old.AsSpan(from..end)))
            {
                break;
            }

            end = from;
        }

        return [new(TextRange.Of(new SourceSpan(source, start, end)), formatted[start..^(old.Length - end)])];
    }
}
