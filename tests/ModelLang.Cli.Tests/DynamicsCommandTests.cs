using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public class DynamicsCommandTests
{
    private static readonly string Map = Sample("populations/logistic-map");

    [Fact]
    public void Equilibria_gives_its_cycles_as_JSON()
    {
        JsonElement json = Tool.Run("equilibria", Map, "--set", "r=3.2", "--cycles", "2", "--json").Json;
        Assert.Equal(2, json.GetProperty("equilibria").GetArrayLength());
        JsonElement cycle = json.GetProperty("cycles")[0];
        Assert.True(cycle.GetProperty("stable").GetBoolean());
        Close.To(4 + (2 * 3.2) - (3.2 * 3.2), cycle.GetProperty("multipliers")[0].GetProperty("re").GetDouble(), 1e-12);
    }

    [Fact]
    public void Bifurcate_gives_its_points_and_branches_as_JSON()
    {
        JsonElement json = Tool.Run("bifurcate", Map, "--vary", "r=2:3.2", "--json").Json;
        JsonElement point = Assert.Single(json.GetProperty("points").EnumerateArray());
        Assert.Equal("period-doubling", point.GetProperty("kind").GetString());
        Close.To(2 / 3.0, point.GetProperty("state").GetProperty("x").GetDouble(), 1e-10);
        Assert.Equal(2, json.GetProperty("branches").GetArrayLength());
    }

    [Theory]
    [InlineData("equilibria populations/logistic-map", "cobweb")]
    [InlineData("equilibria populations/logistic", "phase line")]
    [InlineData("equilibria interactions/predator-prey", "phase plane")]
    [InlineData("equilibria populations/delayed-logistic", "characteristic roots")]
    [InlineData("bifurcate populations/logistic-map --vary r=2:4", "long-run orbit")]
    [InlineData("response populations/contests --input b --output x", "cut-off")]
    public void Each_kind_of_model_has_its_picture(string command, string words)
    {
        using var folder = new ScratchFolder();
        string[] args = command.Split(' ');
        string plot = folder.PathOf("plot.svg");
        Assert.Equal(0, Tool.Run([args[0], Sample(args[1]), .. args[2..], "--plot", plot]).Status);
        Assert.Contains(words, File.ReadAllText(plot), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("equilibria --box x=1", "NAME=LOW:HIGH")]
    [InlineData("equilibria --box x=2:1", "low end")]
    [InlineData("equilibria --box r=1:2", "not a state")]
    [InlineData("equilibria --cycles 0", "from 1 to 64")]
    [InlineData("bifurcate", "--vary")]
    [InlineData("bifurcate --vary q=1:2", "no parameter")]
    [InlineData("response --input x --output x", "must be a parameter")]
    [InlineData("response --input r", "--output")]
    public void Wrong_usage_is_explained(string command, string words)
    {
        string[] args = command.Split(' ');
        Tool.Run([args[0], Map, .. args[1..]]).AssertFails(2, words);
    }

    private static string Sample(string name) => Repository.PathOf($"samples/{name}.model");
}
