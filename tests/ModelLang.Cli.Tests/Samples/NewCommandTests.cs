using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Samples;

public sealed class NewCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Without_a_name_it_lists_the_samples() =>
        Assert.Contains(Tool.Run("new").Lines, line => line.Trim().StartsWith("seir ", StringComparison.Ordinal));

    [Fact]
    public void A_sample_comes_with_its_data_and_runs()
    {
        Assert.Contains("modellang run mosquitoes.model", New("Mosquitoes.model").Out, StringComparison.Ordinal);
        Assert.Equal(["mosquitoes.model", "rain.csv"], Files());
        Assert.Equal(0, Tool.Run("run", folder.PathOf("mosquitoes.model")).Status);
    }

    [Theory]
    [InlineData("logistic.model")]
    [InlineData("census.csv")]
    public void It_writes_nothing_when_a_file_is_in_the_way(string name)
    {
        string path = folder.Write(name, "mine");
        New("logistic").AssertFails(1, name, "exists already");
        Assert.Equal([name], Files());
        Assert.Equal("mine", File.ReadAllText(path));
    }

    [Fact]
    public void Two_samples_may_share_a_data_file()
    {
        Assert.Equal((0, 0), (New("logistic").Status, New("census-parabola").Status));
        Assert.Equal(["census-parabola.model", "census.csv", "logistic.model"], Files());
    }

    [Fact]
    public void A_misspelled_name_gets_advice() => New("chemostta").AssertFails(2, "did you mean 'chemostat'");

    private Outcome New(string name) => Tool.Run("new", name, "-o", folder.Root);

    private string[] Files() =>
        [.. Directory.GetFiles(folder.Root).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];
}
