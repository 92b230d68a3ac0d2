using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace ModelLang.Sbml.Importing;

/// <summary>Says what a file is that was taken for SBML, and what to do about it.</summary>
internal static partial class ForeignFiles
{
    private const string Convert = "Export it as SBML from the tool that wrote it.";

    private const string WebPage = "This is a web page (HTML), not SBML. A download may have saved the page about "
        + "the model, or an error page. Download the SBML file itself.";

    /// <summary>Null unless the bytes start as a known binary format does.</summary>
    public static string? OfBytes(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] =>
            "This is a zip archive, such as a COMBINE archive (.omex), not SBML. Unpack it, and import the XML.",
        [0x1F, 0x8B, ..] or [0xFD, (byte)'7', (byte)'z', ..] or [(byte)'7', (byte)'z', 0xBC, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
            "This is a compressed archive, not SBML. Unpack it, and import the XML.",
        _ when bytes.Length > 262 && bytes[257..].StartsWith("ustar"u8) =>
            "This is a tar archive, not SBML. Unpack it, and import the XML.",
        _ when bytes.StartsWith("%PDF"u8) => "This is a PDF document, not SBML. Import the model's XML file.",
        _ when bytes.StartsWith("MATLAB "u8) => $"This is a MATLAB data file, not SBML. {Convert}",
        _ => null,
    };

    /// <summary>Null for what may be SBML. The text need not be well-formed, as few web pages are.</summary>
    public static string? OfText(string text) => text.AsSpan().TrimStart() switch
    {
        [] => "The file is empty. Download or export the SBML again.",
        ['<', ..] => OfRoot(FirstTag().Match(text).Groups["name"].Value),
        var other when other.Contains('\0') => "This is a binary file, not SBML, which is XML text.",
        var other when other.StartsWith("version https://git-lfs", StringComparison.Ordinal) =>
            "This is a Git LFS pointer, not SBML. Fetch the file itself with 'git lfs pull'.",
        var other when other.Contains("<sbml", StringComparison.Ordinal) =>
            "The file has other text before its SBML. Remove all that comes before the XML.",
        ['{' or '[', ..] => "This is JSON, not SBML, which is XML. Download or export the model as SBML.",
        _ => "This is plain text, not SBML, which is XML. A ModelLang model needs no import; export any other as SBML "
            + "from the tool that wrote it.",
    };

    private static string? OfRoot(string name) => name.ToLowerInvariant() switch
    {
        "sbml" or "" => null,
        "html" or "head" or "body" or "title" or "meta" or "script" or "div" or "h1" or "p" => WebPage,
        "sedml" => "This is SED-ML, which describes simulations of a model, not SBML. Import the file that its "
            + "<model source=...> names.",
        "omexmanifest" => "This is the manifest of a COMBINE archive, not SBML. Import the SBML file that it lists.",
        "copasi" => $"This is a COPASI file, not SBML. {Convert}",
        "sbgn" => "This is an SBGN diagram, not SBML, and has no rates. Import the model's SBML file.",
        "rdf" => "This is RDF, such as BioPAX or metadata, not SBML. Import the model's SBML file.",
        _ => null,
    };

    /// <summary>For well-formed XML with another root than SBML's.</summary>
    public static string OfXml(XName root) =>
        root.NamespaceName.Contains("cellml", StringComparison.OrdinalIgnoreCase)
            ? "This is CellML, not SBML. Convert it to SBML first, as Antimony can."
            : $"This is XML, but not SBML: it starts with <{root.LocalName}> in place of <sbml>. Import the model's "
                + "SBML file.";

    // The name in the DOCTYPE or in the first element, past declarations and comments.
    [GeneratedRegex(
        @"\A(?>\s+|<\?.*?\?>|<!--.*?-->)*<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?(?<name>[\w.-]+)",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex FirstTag();
}
