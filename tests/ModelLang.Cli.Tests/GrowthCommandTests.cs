using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class GrowthCommandTests : IDisposable
{
    // Seeds overwinter, and plants exist in summer only. A year multiplies the seeds by 0.5 * 0.4 + 0.25 * yield.
    private const string Annual = """
        parameter yield = 8
        period 2
        state seeds = 100, plants = 0
        let spring = mod(t, 2) == 0
        seeds(t+1) = if spring then 0.5*seeds else 0.4*seeds + new(yield*plants)
        plants(t+1) = if spring then 0.25*seeds else 0
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Seasons_with_different_stages_give_the_closed_forms_and_a_remark()
    {
        JsonElement result = Growth(Annual, "--json").Json;
        Close.To(2.2, result.NumberAt("period_growth"), 1e-14);
        Close.To(2 / 0.8, result.NumberAt("r0"), 1e-12);
        Close.To(0.25 / (2 * Math.Sqrt(2.2)), result.NumberAt("parameter_sensitivity", "yield"), 1e-13);
        Assert.Equal(0, result.NumberAt("phases", 0, "stable", "plants"));
        Close.To(1.0 / 3, result.NumberAt("phases", 1, "stable", "plants"), 1e-14);
        Assert.Contains(
            "different stages", result.At("remarks").EnumerateArray().Single().GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void At_a_steady_state_the_generation_time_is_its_limit()
    {
        JsonElement result = Growth("state a = 1, b = 0\na(t+1) = new(4*b)\nb(t+1) = a/4", "--json").Json;
        Close.To(2, result.NumberAt("generation_time"), 1e-13);
        Assert.Equal((2, 1), (result.NumberAt("imprimitivity"), result.NumberAt("damping_ratio")));
    }

    [Theory]
    [InlineData("x * exp(log(r) * (1 - x/100))")]
    [InlineData("if x > 0 then r * x / (1 + x) else 0")]
    [InlineData("r * x^2 / (x + x^2)")]
    [InlineData("min(r * x, 50)")]
    public void A_nonlinear_map_is_linearised_at_zero(string next)
    {
        JsonElement result = Growth($"parameter r = 3\nstate x = 1\nx(t+1) = {next}", "--json").Json;
        Close.To(3, result.NumberAt("lambda"), 1e-13);
        Close.To(1, result.NumberAt("parameter_sensitivity", "r"), 1e-13);
        Assert.Equal(JsonValueKind.Null, result.At("r0").ValueKind);
        Assert.Contains("not linear", result.At("remarks", 0).GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_infection_grows_at_the_disease_free_state_which_moves_with_the_parameters()
    {
        // λ = 1/2 + beta * births / d.
        JsonElement result = Growth("""
            time discrete
            parameter births = 10, d = 0.1, beta = 0.008
            state S = 50, I = 1
            infected I
            -> S : births
            S -> : d * S
            S -> I : beta * S * I
            I -> : I / 2
            """, "--json").Json;
        Close.To(1.3, result.NumberAt("lambda"), 1e-10);
        Close.To(1.6, result.NumberAt("r0"), 1e-10);
        Close.To(-8, result.NumberAt("parameter_sensitivity", "d"), 1e-8);
    }

    [Fact]
    public void A_daily_model_with_fifty_stages_grows_as_its_simulation_does()
    {
        string path = folder.Write("daily.model", """
            period 365
            index stage = 1..50
            state n[stage] = 1
            let warmth = 1 + 0.8 * cos(2*pi*t/365)
            n[1](t+1) = new(0.02 * warmth * sum(n[s] for s in 20..50)) + 0.6 * n[1]
            n[s](t+1) = 0.39 * n[s-1] + (0.59 + 0.005 * warmth) * n[s] for s in 2..50
            """);
        double[][] rows = Tool.Run("run", path, "--times", "14600,14965", "--columns", "n[7]").Rows;
        Close.To(rows[1][1] / rows[0][1], Tool.Run("growth", path, "--json").Json.NumberAt("period_growth"), 1e-9);
    }

    [Theory]
    [InlineData("state a = 1, b = 1\na(t+1) = 0\nb(t+1) = a", "finite number of steps")]
    [InlineData("state a = 1, b = 1\na(t+1) = 2*a\nb(t+1) = 2*b", "depends on the start")]
    [InlineData("state a = 0, b = 1\na(t+1) = 2*a\nb(t+1) = a + b", "grows more slowly")]
    [InlineData("state a = 1, b = 1\na(t+1) = a + 1e-20*b\nb(t+1) = b + 3e-20*a", "weakly linked")]
    [InlineData("state a = 1\na(t+1) = new(a) + a", "would not die out")]
    [InlineData("state a = 1\na(t+1) = new(3*a) - a", "negative when taken alone")]
    [InlineData("state a = 1, b = 1\na(t+1) = new(a/4)\nb(t+1) = a + b/2", "do not breed")]
    public void An_unusual_life_cycle_gets_a_remark(string model, string remark)
    {
        Outcome outcome = Growth(model, "--plot", folder.PathOf("growth.svg"));
        Assert.Equal(0, outcome.Status);
        Assert.Contains(remark, outcome.Out.Replace('\n', ' '), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("state x = 1\nx' = x", "whole steps")]
    [InlineData("state x = 1\nx(t+1) = x\nevery 2 : x = x/2", "events")]
    [InlineData("state x = 1\nx(t+1) = (2 + cos(t)) * x", "period 12")]
    [InlineData("period 3\nstate x = 1\nx(t+1) = (1 + mod(t, 2)) * x", "declared as 3")]
    [InlineData("state x = 1\nx(t+1) = x/2 + 5", "becomes 5")]
    [InlineData("state x = 1\nx(t+1) = sqrt(x)", "not a weighted sum")]
    [InlineData("state m = 1, f = 1\nm(t+1) = min(m, f)\nf(t+1) = min(m, f)", "not a weighted sum")]
    [InlineData("state x = 1, y = 1\nx(t+1) = x - y\ny(t+1) = x", "Each y adds -1")]
    public void A_model_that_is_no_projection_is_refused_with_the_reason(string model, string reason) =>
        Growth(model).AssertFails(1, "ML470", reason);

    private Outcome Growth(string model, params string[] flags) =>
        Tool.Run(["growth", folder.Write("life.model", model), .. flags]);
}
