using System.Buffers;
using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Data;

namespace ModelLang.Sbml.Importing;

/// <summary>An SBML document, its attributes as typed values, and the findings about it.</summary>
internal sealed class SbmlFile
{
    public const int MaxDepth = 2000;

    private static readonly SearchValues<char> NameEnds = SearchValues.Create(" \t\r\n/>");

    private readonly SourceText source;

    /// <exception cref="ModelException">The bytes are not SBML of level 2 or 3.</exception>
    public SbmlFile(string path, byte[] bytes)
    {
        string? foreign = ForeignFiles.OfBytes(bytes);
        string text = foreign is null ? TextDecoder.Decode(bytes) : "";
        if ((foreign ?? ForeignFiles.OfText(text)) is { } advice)
        {
            throw new ModelException(SbmlRules.NotSbml.At(new SourceSpan(new SourceText(path, ""), 0, 0), advice));
        }

        source = new SourceText(path, text);
        Root = Load();
        if (Root.Name.LocalName != "sbml" || Text(Root, "level") is not ("2" or "3"))
        {
            throw Failure(SbmlRules.NotSbml, Root, Root.Name.LocalName == "sbml"
                ? "This is not SBML level 2 or 3. Convert it to one of them with the tool that wrote it, or with "
                    + "libSBML."
                : ForeignFiles.OfXml(Root.Name));
        }

        Model = Child(Root, "model") ?? throw Failure(SbmlRules.Invalid, Root, "The file holds no <model>.");
    }

    public XElement Root { get; }

    public XElement Model { get; }

    public bool IsLevel2 => Text(Root, "level") == "2";

    public List<Diagnostic> Findings { get; } = [];

    public static string? Text(XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim();

    public static XElement? Child(XElement? parent, string name) => parent?.Element(parent.Name.Namespace + name);

    /// <summary>The members of a <c>listOf...</c>, without its notes and the elements of packages.</summary>
    public static IEnumerable<XElement> Items(XElement? parent, string list) =>
        (parent?.Elements(parent.Name.Namespace + list).Elements() ?? []).Where(item =>
            item.Name.Namespace == parent!.Name.Namespace && item.Name.LocalName is not ("notes" or "annotation"));

    public static double? Parse(string text) => text.Trim() switch
    {
        "INF" or "+INF" or "inf" => double.PositiveInfinity,
        "-INF" or "-inf" => double.NegativeInfinity,
        var digits =>
            double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null,
    };

    public string Required(XElement element, string attribute) => Text(element, attribute)
        ?? throw Failure(SbmlRules.Invalid, element, $"<{element.Name.LocalName}> needs the attribute '{attribute}'.");

    public double? Number(XElement element, string attribute) => Text(element, attribute) is not { } text ? null
        : Parse(text) ?? throw Failure(SbmlRules.Invalid, element, $"The attribute '{attribute}' is not a number.");

    public bool Flag(XElement element, string attribute, bool otherwise) => Text(element, attribute) switch
    {
        null => otherwise,
        "true" or "1" => true,
        "false" or "0" => false,
        _ => throw Failure(SbmlRules.Invalid, element, $"The attribute '{attribute}' is neither true nor false."),
    };

    public void Report(DiagnosticRule rule, XElement element, string message) =>
        Findings.Add(At(rule, element, message));

    /// <summary>An error that reading cannot go past, with those found before it.</summary>
    public ModelException Failure(DiagnosticRule rule, XElement element, string message) =>
        new([.. Findings.Where(finding => finding.IsError), At(rule, element, message)]);

    public void StopAtErrors()
    {
        if (Findings.Exists(finding => finding.IsError))
        {
            throw new ModelException([.. Findings.Where(one => one.IsError).Distinct().OrderBy(one => one.Span.Start)]);
        }
    }

    private Diagnostic At(DiagnosticRule rule, IXmlLineInfo place, string message) =>
        rule.At(Span(place.LineNumber, place.LinePosition), message);

    // The name that starts at a place.
    private SourceSpan Span(int line, int column)
    {
        string text = source.Content;
        int start = Math.Min(
            source.LineStart(Math.Clamp(line, 1, source.LineCount) - 1) + Math.Max(column - 1, 0), text.Length);
        int length = text.AsSpan(start).IndexOfAny(NameEnds);
        return new SourceSpan(source, start, start + Math.Max(length, 0));
    }

    // The depth is checked before a tree is built, since the tree's own operations recurse.
    private XElement Load()
    {
        var settings =
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, IgnoreComments = true };
        try
        {
            using (var scan = XmlReader.Create(new StringReader(source.Content), settings))
            {
                while (scan.Read())
                {
                    if (scan.Depth > MaxDepth)
                    {
                        string message = $"Elements are nested more than {MaxDepth} deep here.";
                        throw new ModelException(At(SbmlRules.NotSbml, (IXmlLineInfo)scan, message));
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(source.Content), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException failure)
        {
            int doctype = source.Content.IndexOf("<!DOCTYPE", StringComparison.Ordinal);
            throw new ModelException(doctype >= 0 && failure.Message.Contains("DTD", StringComparison.Ordinal)
                ? SbmlRules.NotSbml.At(
                    new SourceSpan(source, doctype, doctype + "<!DOCTYPE".Length),
                    "The file has a DTD, which SBML does not use and which is never read. If it is SBML, remove this "
                    + "declaration.")
                : SbmlRules.NotSbml.At(
                    Span(failure.LineNumber, failure.LinePosition), $"This is not well-formed XML. {failure.Message}"));
        }
    }
}
