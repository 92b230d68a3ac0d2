using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class FitCommandTests : IDisposable
{
    private const string Decay = "parameter k = 1, unit = 1\nstate y = 8\ny' = -k*unit*y";
    private const string Halving = "t,y\n0,8\n1,4\n2,2\n3,1";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Saved_estimates_carry_the_fit_to_other_commands()
    {
        string saved = folder.PathOf("estimates.csv"), plot = folder.PathOf("fit.svg");
        JsonElement fit =
            Fit(Halving, "--estimate", "k", "--set", "unit=2", "--save", saved, "--plot", plot, "--json").Json;
        Close.To(Math.Log(2) / 2, fit.GetProperty("estimates").GetProperty("k").GetDouble(), 1e-8);
        Assert.Contains("residual", File.ReadAllText(plot), StringComparison.Ordinal);
        Close.To(0.5, Tool.Run("run", folder.PathOf("decay.model"), "--set", saved, "--times", "4").Rows[0][1], 1e-6);
    }

    [Theory]
    [InlineData(Halving, "--estimate kk", 2, "did you mean 'k'")]
    [InlineData(Halving, "--estimate k --observe cases=y", 2, "'cases'")]
    [InlineData(Halving, "--estimate k --observe y=max(y)", 2, "integral(NAME)")]
    [InlineData(Halving, "--estimate k --bounds k=2:1", 2, "lower bound")]
    [InlineData(Halving, "--estimate k --bounds unit=0:", 2, "--estimate does not name it")]
    [InlineData(Halving, "--estimate k --likelihood poisson --weight y=2", 2, "least squares")]
    [InlineData(Halving, "--estimate k --from 0.5", 1, "data.csv(2,1)")]
    [InlineData("t,y\n0,8\n1,4.5", "--estimate k --likelihood poisson", 1, "data.csv(3,2): 4.5 is not a count")]
    [InlineData("t,y\n0,8\n1,four", "--estimate k", 1, "data.csv(3,2)")]
    [InlineData("t,y\n0,\n1,NA", "--estimate k", 1, "no number")]
    [InlineData("t,cases\n0,8", "--estimate k", 1, "--observe")]
    [InlineData(Halving, "--estimate k --set y=0 --likelihood poisson", 1, "impossible")]
    [InlineData(Halving, "--estimate k --set y=-1 --likelihood poisson", 1, "cannot be negative")]
    public void Mistakes_are_named(string data, string flags, int status, string fragment) =>
        Fit(data, flags.Split(' ')).AssertFails(status, fragment);

    [Fact]
    public void The_data_are_never_overwritten() =>
        Fit(Halving, "--estimate", "k", "--save", folder.PathOf("data.csv")).AssertFails(2, "a file of its own");

    [Fact]
    public void A_search_that_ends_at_no_minimum_fails_and_saves_nothing()
    {
        string model = folder.Write("edge.model", "parameter a = 2\noutput y = a + 0*t + sqrt(a - 1)^4");
        string data = folder.Write("data.csv", "t,y\n0,0\n1,0.1"), saved = folder.PathOf("estimates.csv");
        Tool.Run("fit", model, data, "--estimate", "a", "--save", saved).AssertFails(1, "did not converge");
        Assert.False(File.Exists(saved));
    }

    private Outcome Fit(string data, params string[] flags) =>
        Tool.Run(["fit", folder.Write("decay.model", Decay), folder.Write("data.csv", data), .. flags]);
}
