using System.Text;
using System.Xml;
using System.Xml.Linq;
using ModelLang.Engine;
using ModelLang.Reporting.Drawing;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Html;

/// <summary>The pieces of a page. A string that goes into one is always text, and never markup.</summary>
internal static class Markup
{
    public const int MostRows = 60;

    /// <summary>The content is never empty, since HTML does not read <c>&lt;td/&gt;</c> as closed.</summary>
    public static XElement Tag(string name, params object?[] content) =>
        new(name, "", content.Select(part => part is string text ? Legal(text) : part));

    public static XElement Classed(this XElement element, string name)
    {
        element.SetAttributeValue("class", name);
        return element;
    }

    public static IEnumerable<XElement> Paragraphs(IEnumerable<string> sentences) =>
        sentences.Select(one => Tag("p", one));

    public static IEnumerable<XElement> Warnings(IEnumerable<string> sentences) =>
        sentences.Select(one => Tag("p", Tag("strong", "Warning: "), one).Classed("problem"));

    /// <summary>A cell is a number, text or an element. Columns that are empty throughout are left out.</summary>
    public static XElement? Table(string? caption, string[] headings, IEnumerable<object?[]> rows)
    {
        object?[][] all = [.. rows.Take(MostRows + 1)], shown = [.. all.Take(MostRows)];
        int[] columns = [.. Enumerable.Range(0, shown.Select(row => row.Length).DefaultIfEmpty().Max())
            .Where(column => shown.Any(row => row[column] is not null))];
        return columns.Length == 0 ? null : Wide(
            Tag(
                "table",
                caption is null ? null : Tag("caption", caption),
                headings.Length == 0 ? null : Tag("tr", columns.Select(column => Tag("th", headings[column]))),
                shown.Select(row => Tag("tr", columns.Select(column =>
                    Tag("td", row[column] is double number ? Number(number) : row[column]))))),
            all.Length > MostRows ? Tag("p", $"These are the first {MostRows} rows.").Classed("aside") : null);
    }

    /// <summary>Named numbers; those that are missing are left out.</summary>
    public static XElement? Numbers(string? caption, IEnumerable<(string Name, double? Value)> values) => Table(
        caption, [], values.Where(one => one.Value is not (null or double.NaN))
            .Select(one => new object?[] { one.Name, one.Value }));

    public static string Number(double value) => value.Show().Replace('-', '−');

    /// <summary>Scrolls sideways when the page is too narrow for it.</summary>
    public static XElement Wide(params object?[] content) => Tag("div", content).Classed("wide");

    public static XElement Picture(Figure figure, string caption) =>
        Picture(XElement.Parse(
            Encoding.UTF8.GetString(FigureWriter.Svg(figure with { Title = "" }, isDocument: false))), caption);

    public static XElement Picture(XElement svg, string caption)
    {
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Legal(caption));
        return Tag("figure", svg, Tag("figcaption", caption));
    }

    private static string Legal(string text) => string.Concat(text.EnumerateRunes()
        .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
}
