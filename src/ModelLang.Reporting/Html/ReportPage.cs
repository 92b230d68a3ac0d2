using System.Text;
using System.Xml;
using System.Xml.Linq;
using ModelLang.Engine;
using static ModelLang.Reporting.Html.Markup;

namespace ModelLang.Reporting.Html;

/// <summary>One HTML file with no script, and with a policy that lets it load nothing.</summary>
internal static class ReportPage
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">

        """;

    public static void Write(Stream stream, Workspace workspace, Report report)
    {
        string name = workspace.Declared.Name;
        XElement body = Tag(
            "body",
            Tag("h1", name),
            workspace.Declared.Description is string description ? Tag("p", description) : null,
            workspace.Given.IsEmpty ? null : Tag("p", "Set for this report: ", Tag("code", string.Join(
                ", ", workspace.Given.Select(set => FormattableString.Invariant($"{set.Name} = {set.Value}"))))),
            Warnings(workspace.Warnings.Select(one => $"line {one.Span.Line}: {one.Message}")),
            Tag("nav", report.Sections.Select(
                section => Tag("a", new XAttribute("href", "#" + IdOf(section.Title)), section.Title))),
            report.Sections.Select(section =>
                Tag("section", new XAttribute("id", IdOf(section.Title)), Tag("h2", section.Title), section.Body)),
            Tag("p", $"Made by ModelLang {typeof(Report).Assembly.GetName().Version!.ToString(3)}.").Classed("aside"));
        SeparateClipPaths(body);

        using var style = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        stream.Write(Encoding.UTF8.GetBytes($"{Head}<style>\n{style.ReadToEnd()}</style>\n"));
        using var writer = XmlWriter.Create(stream, new XmlWriterSettings
        {
            ConformanceLevel = ConformanceLevel.Fragment,
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            NewLineChars = "\n",
        });
        Tag("title", name).WriteTo(writer);
        body.WriteTo(writer);
    }

    private static string IdOf(string title) => title.ToLowerInvariant().Replace(' ', '-');

    // Every plot numbers its clip paths from 1, and within one page each id must be unique.
    private static void SeparateClipPaths(XElement body)
    {
        foreach ((int number, XElement figure) in body.Descendants("figure").Index())
        {
            foreach (XAttribute attribute in figure.Descendants().Attributes()
                .Where(one => one.Name == "id" || one.Name == "clip-path"))
            {
                attribute.Value = attribute.Value.Replace("clipPath", $"figure{number}-clip", StringComparison.Ordinal);
            }
        }
    }
}
