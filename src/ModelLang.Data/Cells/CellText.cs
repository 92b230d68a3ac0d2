namespace ModelLang.Data.Cells;

/// <summary>What the text of one cell is, apart from its value.</summary>
internal static class CellText
{
    private const int LongestQuotation = 40;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Gaps =
        new HashSet<string>(StringComparer.OrdinalIgnoreCase)
        {
            "", "NA", "N/A", "#N/A", "#NA", "<NA>", "n.a.", "NaN", "null", "None", "missing",
            "-", "--", "–", "—", ".", "..", "...", "…", "?",
        }.GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Drops spaces, invisible marks, a trailing comment, and quotes round the text.</summary>
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> text)
    {
        int comment = text.IndexOf(" #");
        bool followsNumber = comment > 0 && text[..comment].TrimEnd() is [.., >= '0' and <= '9'];
        text = Trim(followsNumber ? text[..comment] : text);
        return text switch
        {
            ['"', .. var inner, '"'] => Trim(inner),
            ['\'', .. var inner, '\''] => Trim(inner),
            ['“', .. var inner, '”'] => Trim(inner),
            ['=', '"', .. var inner, '"'] => Trim(inner),
            ['\'', _, ..] => text[1..],
            _ => text,
        };
    }

    /// <summary>Whether the cell says that there is no value.</summary>
    public static bool IsGap(ReadOnlySpan<char> text) => Gaps.Contains(text);

    /// <summary>Whether the cell is one that a spreadsheet failed to compute or to show.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> text) =>
        text is "#N/A" or "#DIV/0!" or "#VALUE!" or "#REF!" or "#NAME?" or "#NUM!" or "#NULL!" or "#ERROR!";

    /// <summary>The text in quotes, short and on one line, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestQuotation ? $"{text[..LongestQuotation]}…" : text.ToString();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (text.Length > 0 && IsBlank(text[0]))
        {
            text = text[1..];
        }

        while (text.Length > 0 && IsBlank(text[^1]))
        {
            text = text[..^1];
        }

        return text;
    }

    // U+001A ends files from DOS programs; the others have no width and come along with pasted text.
    private static bool IsBlank(char c) =>
        char.IsWhiteSpace(c) || c is '\u001A' or '\uFEFF' or '\u2060' or (>= '\u200B' and <= '\u200F');
}
