using System.Xml.Linq;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Manual;

public sealed class ArchitectureTests
{
    [Fact]
    public void Each_project_uses_what_the_manual_says_and_no_more()
    {
        Dictionary<string, string> documented = File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(cells => cells.Length == 5)
            .ToDictionary(cells => cells[1], cells => cells[3]);
        Assert.All(Directory.GetDirectories(Repository.PathOf("src"), "ModelLang.*"), folder =>
        {
            IEnumerable<string> used = XDocument.Load(Directory.GetFiles(folder, "*.csproj").Single())
                .Descendants("ProjectReference")
                .Select(reference => reference.Attribute("Include")!.Value.Split('.')[^2]);
            Assert.Equal(documented[folder.Split('.')[^1]].Split(", ").Order(), used.DefaultIfEmpty("nothing").Order());
        });
    }
}
