using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class MarkovCommandTests : IDisposable
{
    private const string Pair = "index s = [on, off]\nstate p[s] = [1, 0]\nparameter P[s, s] = ";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_fair_gambler_has_the_classic_chances_and_duration()
    {
        JsonElement result = Markov("""
            time discrete
            index coins = 0..10
            state p[c in coins] = if c == 3 then 50 else 0
            p[c] -> p[c+1] : p[c] / 2 for c in 1..9
            p[c] -> p[c-1] : p[c] / 2 for c in 1..9
            """, "--json", "--plot", folder.PathOf("ruin.svg")).Json;
        Assert.Equal("""["p[0]","p[10]"]""", result.At("absorbing").GetRawText());
        Assert.Equal(JsonValueKind.Null, result.At("stationary").ValueKind);
        Assert.Equal(2, result.NumberAt("classes", 1, "period"));
        Close.To(21, result.NumberAt("steps_to_absorption", "p[3]"), 1e-14);
        Close.To(0.3, result.NumberAt("absorption", "p[3]", "p[10]"), 1e-14);
        Close.To(0.3, result.NumberAt("long_run", "p[10]"), 1e-14);
        Assert.Contains("Where the chain ends", File.ReadAllText(folder.PathOf("ruin.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void In_continuous_time_the_shares_follow_the_mean_stays()
    {
        JsonElement result = Markov("state a = 1, b = 0\na -> b after erlang(3, 6)\nb -> a : b / 2", "--json").Json;
        Assert.True(result.At("regular").GetBoolean());
        Close.To(0.25, result.NumberAt("stationary", "b"), 1e-14);
    }

    [Fact]
    public void Rounding_in_what_stays_does_not_hide_a_period()
    {
        JsonElement result = Markov("""
            time discrete
            state a = 1, b = 0, c = 0
            a -> b : 0.7 * a
            a -> c : 0.3 * a
            b, c -> a : per_capita(1)
            """, "--json").Json;
        Assert.False(result.At("regular").GetBoolean());
        Assert.Equal(2, result.NumberAt("classes", 0, "period"));
        Close.To(0.35, result.NumberAt("stationary", "b"), 1e-14);
    }

    [Theory]
    [InlineData(Pair + "[[0.5, 0.5], [0.3, 0.6]]\np(t+1) = p @ P", "from p[off] sum to 0.9")]
    [InlineData(Pair + "[[0.5, 0.5], [0.3, 0.7]]\np(t+1) = P @ p", "wrong way round")]
    [InlineData(Pair + "[[0.5, 0.5], [-0.1, 1.1]]\np(t+1) = p @ P", "cannot be negative")]
    [InlineData("time discrete\nstate a = 1, b = 0\na -> b : 1.5 * a", "leaving a sum to 1.5")]
    [InlineData("state a = 1, b = 0\na -> b : a\nb -> : b / 4", "b is left at the rate 0.25")]
    [InlineData("state a = 1, b = 1\na -> b : a * b", "not a Markov chain")]
    [InlineData("state a = 1, b = 1\na -> b : a^2", "not a Markov chain")]
    [InlineData("state a = 1, b = 0\na -> b : t * a", "change with time")]
    [InlineData("state a = 1, b = 0\na -> b : a(t - 1)", "no memory")]
    [InlineData("state a = 1, b = 0\na -> b after fixed(1)", "no memory")]
    [InlineData("state a = 1, b = 0\na -> b : a\nat 1 : a = 0", "no events")]
    public void A_model_that_is_no_chain_is_refused_with_the_reason(string model, string reason) =>
        Markov(model).AssertFails(1, "ML471", reason);

    private Outcome Markov(string model, params string[] flags) =>
        Tool.Run(["markov", folder.Write("chain.model", model), .. flags]);
}
