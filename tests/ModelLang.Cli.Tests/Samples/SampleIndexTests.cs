using ModelLang.Engine.Samples;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Samples;

public class SampleIndexTests
{
    public static TheoryData<string> Names => [.. SampleLibrary.All.Select(sample => sample.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sample_runs_without_a_warning(string name)
    {
        Outcome run = SampleTool.Run($"run {name}.model");
        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.All(run.Rows[^1], value => Assert.True(double.IsFinite(value)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_command_that_a_sample_suggests_works(string name)
    {
        Outcome outcome = SampleTool.Run(SampleLibrary.Find(name).Suggestion["modellang ".Length..]);
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.NotEmpty(outcome.Lines);
    }

    [Fact]
    public void The_index_gives_every_sample_with_its_command()
    {
        string[] files = [.. Directory.GetDirectories(Repository.PathOf("samples"))
            .Where(folder => Path.GetFileName(folder) != "dotnet")
            .SelectMany(folder => Directory.GetFiles(folder, "*.model"))];
        string[] rows = [.. File.ReadLines(Repository.PathOf("samples/README.md"))
            .Where(line => line.StartsWith("| [", StringComparison.Ordinal))];
        Assert.Equal(files.Length, SampleLibrary.All.DistinctBy(sample => sample.Name).Count());
        Assert.Equal(files.Length, rows.Length);
        Assert.All(SampleLibrary.All, sample => Assert.Contains(
            $"`{sample.Suggestion}`",
            rows.Single(row => row.Contains($"({sample.Subject}/{sample.Name}.model)", StringComparison.Ordinal)),
            StringComparison.Ordinal));
    }
}
