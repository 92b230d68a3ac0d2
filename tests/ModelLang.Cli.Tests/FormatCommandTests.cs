using System.Text;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class FormatCommandTests : IDisposable
{
    private const string Untidy = "state é=1 # €\r\né'=-é", Tidy = "state é = 1  # €\r\né' = -é\r\n";

    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_samples_and_the_standard_library_are_formatted()
    {
        Outcome outcome = Tool.Run("fmt", "--check", Repository.PathOf("samples"), Repository.PathOf("stdlib"));
        Assert.True(outcome is (0, "", ""), $"Run 'modellang fmt samples stdlib'.\n{outcome.Out}{outcome.Error}");
    }

    [Fact]
    public void A_check_lists_what_formatting_then_changes()
    {
        string untidy = folder.Write("sub/a.model", Untidy);
        folder.Write("b.model", Tidy);
        folder.Write("notes.txt", Untidy);

        Assert.Equal(new Outcome(1, untidy + "\n", ""), Tool.Run("fmt", "--check", folder.Root));
        Assert.Equal(Untidy, File.ReadAllText(untidy));
        Assert.Equal(new Outcome(0, untidy + "\n", ""), Tool.Run("fmt", folder.Root));
        Assert.Equal(Tidy, File.ReadAllText(untidy));
        Assert.Equal(new Outcome(0, "", ""), Tool.Run("fmt", "--check", folder.Root));
    }

    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1201)]
    [InlineData(1252)]
    public void A_file_keeps_its_encoding(int codePage)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string path = folder.PathOf("a.model");
        File.WriteAllText(path, Untidy, encoding);
        Assert.Equal(0, Tool.Run("fmt", path).Status);
        Assert.Equal([.. encoding.Preamble, .. encoding.GetBytes(Tidy)], File.ReadAllBytes(path));
    }

    [Fact]
    public void A_broken_or_missing_file_is_reported_and_the_others_are_formatted()
    {
        string broken = folder.Write("a.model", "state x=1\nx'=2x"), sound = folder.Write("b.model", Untidy);
        Tool.Run("fmt", broken, folder.PathOf("none.model"), sound).AssertFails(1, "ML1003", "there is no file");
        Assert.Equal(("state x=1\nx'=2x", Tidy), (File.ReadAllText(broken), File.ReadAllText(sound)));
    }

    public void Dispose() => folder.Dispose();
}
