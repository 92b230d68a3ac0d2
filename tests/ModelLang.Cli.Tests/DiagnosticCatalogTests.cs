using System.Text;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public class DiagnosticCatalogTests
{
    private const string Update = "MODELLANG_UPDATE=1 dotnet test tests/ModelLang.Cli.Tests --filter DiagnosticCatalog";

    private static readonly string[] Phases =
        ["Syntax", "Names, arrays and dynamics", "Units", "Infection and analyses", "Residence times", "SBML"];

    // Most rules are found by checking; the others only when a question is asked of the model.
    private static readonly string[][] Commands =
        [["check"], ["r0"], ["floquet"], ["growth"], ["markov"], ["equilibria"], ["export", "--format", "sbml"]];

    public static TheoryData<string> Codes =>
        [.. DiagnosticCatalog.All.Where(rule => rule.Example is not null).Select(rule => rule.Code)];

    [Fact]
    public void Each_code_has_one_rule()
    {
        Assert.All(DiagnosticCatalog.All, rule => Assert.Matches(@"^ML[1-6]\d{3}$", rule.Code));
        Assert.Distinct(DiagnosticCatalog.All.Select(rule => rule.Code));
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void An_example_gives_its_code_until_it_is_mended(string code)
    {
        DiagnosticRule rule = DiagnosticCatalog.Find(code)!;
        using var folder = new ScratchFolder();
        folder.Write("common.model", "parameter shared = 1");
        string path = folder.Write("example.model", rule.Example!);
        string[]? command = Commands.FirstOrDefault(
            words => Tool.Run([.. words, path]).Error.Contains($" {code}: ", StringComparison.Ordinal));
        Assert.True(command is not null, $"No command gives {code}. {Tool.Run("check", path).Error}");

        Assert.True(rule.Mended is not null, $"{code} has an example, but no mended form of it.");
        folder.Write("example.model", rule.Mended);
        Outcome mended = Tool.Run([.. command, path]);
        Assert.True(mended.Status == 0 && !mended.Error.Contains(" ML", StringComparison.Ordinal), mended.Error);
    }

    [Fact]
    public void The_manual_lists_the_catalog()
    {
        string path = Repository.PathOf("docs/diagnostics.md"), page = Page();
        if (Environment.GetEnvironmentVariable("MODELLANG_UPDATE") == "1")
        {
            File.WriteAllText(path, page);
        }

        Assert.True(page == File.ReadAllText(path), $"docs/diagnostics.md is out of date. Run: {Update}");
    }

    private static string Page()
    {
        var page = new StringBuilder($"""
            <!-- Generated from the compiler's rules by: {Update} -->

            # Errors and warnings

            Each message about a model starts with its place and a code: `sir.model(7,15): error ML2001: ...`.
            `modellang explain ML2001` prints the entry below. A code keeps its meaning from release to release.

            An error stops the command; a warning does not. `modellang check` finds what is wrong in the text itself.
            The ML4 codes arise when an analysis such as `r0` cannot be applied to the model.


            """);
        var phases = DiagnosticCatalog.All.GroupBy(rule => rule.Code[2]).ToList();
        page.Append("| Codes | Subject |\n|---|---|\n");
        page.AppendJoin("", phases.Select(phase =>
            $"| [ML{phase.Key}xxx](#{phase.First().Code.ToLowerInvariant()}) | {Phases[phase.Key - '1']} |\n"));
        foreach (var phase in phases)
        {
            page.AppendJoin("", "\n## ", Phases[phase.Key - '1'], "\n").AppendJoin("", phase.Select(Entry));
        }

        return page.ToString();
    }

    private static string Entry(DiagnosticRule rule) =>
        $"\n### {rule.Code}\n\n**{rule.Title}{(rule.Severity == Severity.Warning ? " (warning)" : "")}.** "
        + $"{rule.Explanation}\n"
        + (rule.Example is null ? "" : $"\n```text\n{rule.Example}\n```\n\nMended:\n\n```text\n{rule.Mended}\n```\n");
}
