using System.Xml;
using System.Xml.Linq;

namespace ModelLang.Sbml.Exporting;

/// <summary>The elements of SBML.</summary>
internal static class Tags
{
    private static readonly XNamespace Xhtml = "http://www.w3.org/1999/xhtml";

    public static XElement Tag(string name, params object?[] content) => new(SbmlNames.Level3Version2 + name, content);

    public static XAttribute Is(string name, object value) => new(name, value);

    /// <summary>Null for an empty list, which some readers refuse.</summary>
    public static XElement? List(string name, IEnumerable<XElement> items) =>
        Tag(name, items) is { HasElements: true } list ? list : null;

    public static XElement? Notes(string? description, string? unit) => (description ?? unit) is null ? null
        : Tag("notes", new XElement(Xhtml + "p", Clean($"{description} {(unit is null ? "" : $"({unit})")}".Trim())));

    /// <summary>Without the characters that XML cannot hold.</summary>
    public static string Clean(string text) =>
        string.Concat(text.EnumerateRunes().Where(sign => !sign.IsBmp || XmlConvert.IsXmlChar((char)sign.Value)));
}

/// <summary>The lists of a model, as they fill.</summary>
internal sealed class Lists
{
    public List<XElement> Species { get; } = [];

    public List<XElement> Parameters { get; } = [];

    public List<XElement> InitialAssignments { get; } = [];

    public List<XElement> Rules { get; } = [];

    public List<XElement> Reactions { get; } = [];

    public List<XElement> Events { get; } = [];

    public void AddParameter(string id, bool isConstant, XElement initial)
    {
        Parameters.Add(Tags.Tag("parameter", Tags.Is("id", id), Tags.Is("constant", isConstant)));
        InitialAssignments.Add(Tags.Tag("initialAssignment", Tags.Is("symbol", id), MathMl.Math(initial)));
    }
}
