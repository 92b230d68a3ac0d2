using System.Text.RegularExpressions;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Manual;

[CollectionDefinition(nameof(InTheirOwnFolder), DisableParallelization = true)]
public sealed class InTheirOwnFolder;

/// <summary>Follows each page of the manual in an empty folder, as a reader would.</summary>
[Collection(nameof(InTheirOwnFolder))]
public sealed partial class ManualTests
{
    public static TheoryData<string> Pages =>
    [
        "README.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(page => "docs/" + Path.GetFileName(page)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Examples_work_as_shown(string page)
    {
        using var folder = new ScratchFolder();
        CopySamples(folder.Root);
        string before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Root;
        try
        {
            Assert.All(Fence().Matches(File.ReadAllText(Repository.PathOf(page))), Follow);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_lead_to_files(string page)
    {
        string path = Repository.PathOf(page), prose = Code().Replace(Fence().Replace(File.ReadAllText(path), ""), "");
        Assert.All(Link().Matches(prose).Select(link => link.Groups[1].Value), target =>
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path)!, target)), target));
    }

    [Fact]
    public void The_readme_lists_every_page() => Assert.All(
        Directory.GetFiles(Repository.PathOf("docs"), "*.md"),
        page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Repository.PathOf("README.md"))));

    [Theory]
    [InlineData("a 1.25\n...\nend", "a  1.2468\nb\nend\n", true)]
    [InlineData("a 1.25", "a 1.26", false)]
    [InlineData("a 1.25", "a -1.25", false)]
    [InlineData("a", "a\nb", false)]
    public void Shown_output_is_really_compared(string shown, string actual, bool matches) =>
        Assert.Equal(matches, Transcript.In("$ modellang run\n" + shown).Single().Matches(actual));

    private static void Follow(Match fence)
    {
        string body = fence.Groups["body"].Value;
        switch (fence.Groups["kind"].Value.Split(' '))
        {
            case ["model"]:
                string name = FileName().Match(body) is { Success: true } named ? named.Groups[1].Value
                    : "example.model";
                File.WriteAllText(name, body);
                Outcome check = Tool.Run("check", name);
                Assert.True(check.Status == 0, check.Error);
                break;
            case ["csv", string file]:
                File.WriteAllText(file, body);
                break;
            case ["console"]:
                Assert.All(Transcript.In(body), Replay);
                break;
        }
    }

    private static void Replay(Transcript transcript)
    {
        Outcome outcome = Tool.Run(transcript.Arguments);
        bool showsFailure = transcript.Shown.Any(line => line.Contains("error", StringComparison.Ordinal));
        Assert.True(outcome.Status == 0 || showsFailure, outcome.Error);
        Assert.True(
            transcript.Shown.Length == 0
                || transcript.Matches(outcome.Error + outcome.Out) || transcript.Matches(outcome.Out + outcome.Error),
            $"{transcript.Command} printed:\n{outcome.Error}{outcome.Out[..Math.Min(outcome.Out.Length, 4000)]}");
    }

    private static void CopySamples(string folder)
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("samples"), "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(folder, Path.GetRelativePath(Repository.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    [GeneratedRegex(@"^```(?<kind>[^\n]*)\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\A# (\S+\.model)\b")]
    private static partial Regex FileName();

    [GeneratedRegex("`[^`]*`")]
    private static partial Regex Code();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex Link();
}
