using System.Xml.Linq;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_epidemic_gets_its_diagram_its_r0_and_its_assumptions()
    {
        XElement page = Report(Repository.PathOf("samples/epidemics/seir.model"), "--set", "beta=0.6");
        Assert.Equal(
            ["diagram", "equations", "values", "trajectory", "reproduction-number", "equilibria", "source"],
            page.Elements("section").Select(section => section.Attribute("id")!.Value));
        Assert.Equal(["S", "E", "I", "R"],
            Section(page, "diagram").Descendants("rect").Select(box => ((XElement)box.NextNode!).Value));
        const double Mu = 1 / (70.0 * 365);
        Assert.Contains($"{0.6 * 0.25 / ((0.2 + Mu) * (0.25 + Mu)):F7}", Section(page, "reproduction-number").Value,
            StringComparison.Ordinal);
        Assert.NotEmpty(Section(page, "reproduction-number").Descendants("li"));
        Assert.Distinct(page.Descendants().Attributes("id").Select(id => id.Value));
    }

    [Fact]
    public void A_life_cycle_has_an_arrow_for_each_entry_that_is_not_zero()
    {
        XElement page = Report(folder.Write("m.model", """
            index stage = [young, old]
            parameter A[stage, stage] = [[0, 3], [0.5, 0.25]]
            state n[stage] = 1
            n(t+1) = A @ n
            """));
        Assert.Equal(
            ["0.25", "0.5", "3", "n[old]", "n[young]"],
            Section(page, "diagram").Descendants("text").Select(text => text.Value).Order(StringComparer.Ordinal));
        Assert.Contains("1.3561072", Section(page, "growth").Value, StringComparison.Ordinal);
    }

    [Fact]
    public void An_analysis_that_fails_is_explained_in_its_place()
    {
        XElement page = Report(folder.Write("m.model", Models.BlowUp));
        Assert.Contains("Not computed", Section(page, "trajectory").Value, StringComparison.Ordinal);
        Assert.Contains("t = ", Section(page, "trajectory").Value, StringComparison.Ordinal);
        Assert.DoesNotContain("Not computed", Section(page, "equilibria").Value, StringComparison.Ordinal);
    }

    [Fact]
    public void Comments_stay_text()
    {
        XElement page = Report(Repository.PathOf("tests/browser/markup.model"));
        Assert.DoesNotContain(page.Descendants(), element => element.Name.LocalName is "script" or "img" or "link");
        Assert.Contains("</td></table><svg onload=", Section(page, "values").Value, StringComparison.Ordinal);
        Assert.DoesNotContain(Repository.Root, page.Value, StringComparison.Ordinal);
    }

    private static XElement Section(XElement page, string id) =>
        page.Elements("section").Single(section => section.Attribute("id")!.Value == id);

    private XElement Report(string model, params string[] flags)
    {
        Tool.Run(["report", model, "--out", folder.PathOf("r.html"), .. flags]).AssertFails(0);
        string html = File.ReadAllText(folder.PathOf("r.html"));
        return XElement.Parse(html[html.IndexOf("<body>", StringComparison.Ordinal)..]);
    }
}
