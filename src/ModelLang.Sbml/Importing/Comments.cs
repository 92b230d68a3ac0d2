using System.Text;
using System.Xml.Linq;

namespace ModelLang.Sbml.Importing;

/// <summary>SBML's names and notes as comments. No character of theirs can end a comment's line.</summary>
internal static class Comments
{
    private const int Width = 100;

    /// <summary>An element's name, where it says more than its id.</summary>
    public static string? NameOf(XElement element) =>
        Words(SbmlFile.Text(element, "name") ?? "") is { Length: > 0 } words && string.Join(' ', words) is var name
        && name != SbmlFile.Text(element, "id") ? name : null;

    public static string Beside(string? text) => text is null ? "" : $"    # {string.Join(' ', Words(text))}";

    public static IEnumerable<string> NotesOf(XElement? element)
    {
        var text = new StringBuilder();
        foreach (XNode node in SbmlFile.Child(element, "notes")?.DescendantNodes() ?? [])
        {
            text.Append(node switch
            {
                XText words when words.Parent?.Name.LocalName is not ("style" or "script") =>
                    words.Value.Replace('\n', ' '),
                XElement { Name.LocalName: "p" or "div" or "br" or "li" or "tr" or "pre" or "body" or ['h', _] } =>
                    "\n",
                XElement { Name.LocalName: "td" or "th" } => " ",
                _ => "",
            });
        }

        return text.ToString().Split('\n').SelectMany(Lines);
    }

    public static IEnumerable<string> Lines(string? paragraph)
    {
        var line = new StringBuilder();
        foreach (string word in Words(paragraph ?? ""))
        {
            if (line.Length > 0 && line.Length + word.Length > Width)
            {
                yield return $"#{line}";
                line.Clear();
            }

            line.Append(' ').Append(word);
        }

        if (line.Length > 0)
        {
            yield return $"#{line}";
        }
    }

    private static string[] Words(string text) =>
        string.Concat(text.Select(sign => char.IsControl(sign) || char.IsWhiteSpace(sign) ? ' ' : sign))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
