using System.Globalization;
using System.Xml.Linq;

namespace ModelLang.Sbml.Exporting;

/// <summary>The elements of content MathML.</summary>
internal static class MathMl
{
    public static XElement Math(XElement content) => Element("math", content);

    public static XElement Element(string name, params object?[] content) => new(SbmlNames.MathMl + name, content);

    public static XElement Apply(string operation, params IEnumerable<XElement> args) =>
        Element("apply", Element(operation), args);

    public static XElement Name(string id) => Element("ci", id);

    public static XElement Symbol(string name) =>
        Element(
            "csymbol",
            new XAttribute("encoding", "text"),
            new XAttribute("definitionURL", SbmlNames.Symbols + name),
            name);

    public static XElement Piecewise(IEnumerable<(XElement Value, XElement Condition)> pieces, XElement otherwise) =>
        Element(
            "piecewise",
            pieces.Select(piece => Element("piece", piece.Value, piece.Condition)),
            Element("otherwise", otherwise));

    public static XElement Number(double value) => value switch
    {
        double.NaN => Element("notanumber"),
        double.PositiveInfinity => Element("infinity"),
        double.NegativeInfinity => Apply("minus", Element("infinity")),
        _ when value.ToString("R", CultureInfo.InvariantCulture).Split('E') is [var digits, var power] => Element(
            "cn",
            new XAttribute("type", "e-notation"),
            digits,
            Element("sep"),
            int.Parse(power, CultureInfo.InvariantCulture)),
        _ => Element("cn", value.ToString("R", CultureInfo.InvariantCulture)),
    };
}
