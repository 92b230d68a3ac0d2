using System.Text.RegularExpressions;

namespace ModelLang.LanguageServer.Features;

/// <summary>
/// Puts a user's text into a hover as text: a comment must not become a picture that the editor fetches.
/// </summary>
internal static partial class Markdown
{
    private const int MostLines = 12, MostCharacters = 1500;

    public static string Text(string text) => Active().Replace(Shortened(text), @"\$0");

    public static string Code(params IEnumerable<string> lines)
    {
        string[] shown = [.. lines.SelectMany(line => line.ReplaceLineEndings("\n").Split('\n')).Take(MostLines + 1)];
        string text = Shortened(string.Join('\n', shown.Length > MostLines ? [.. shown[..MostLines], "..."] : shown));
        return $"```modellang\n{text.Replace('`', '\'')}\n```";
    }

    /// <summary>Paragraphs, without those that are null.</summary>
    public static string Join(params IEnumerable<string?> parts) => string.Join("\n\n", parts.OfType<string>());

    private static string Shortened(string text) =>
        text.Length > MostCharacters ? text[..MostCharacters] + " ..." : text;

    [GeneratedRegex(@"[\\`*_\[\]<>#~|&]")]
    private static partial Regex Active();
}
