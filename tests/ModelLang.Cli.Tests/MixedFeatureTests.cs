using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>Models that use several features at once, against answers worked out by hand.</summary>
public sealed class MixedFeatureTests : IDisposable
{
    private const string TwoStays = """
        parameter beta = 0.5, mu = 0.01, latent = 5
        state S = 990, E = 0, I = 10, R = 0
        infected E, I
        -> S : mu * 1000
        S -> E : beta * S * I / 1000
        E -> I after fixed(latent)
        I -> R after fixed(4)
        S, E, I, R -> : per_capita(mu)
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_fixed_stay_keeps_its_digits_far_below_its_peak()
    {
        double[] row = Ask("run", "state S = 1, E = 0; S -> E : S; E -> after fixed(1)", "--times", "60").Rows[0];
        Close.To(1, row[2] / (Math.Exp(-59) - Math.Exp(-60)), 1e-6);
    }

    [Fact]
    public void An_epidemic_with_a_fixed_stay_leaves_no_seed_for_a_second_wave()
    {
        const string Model = """
            state S = 999999, I = 1
            S -> I : 0.6 * S * I / 1e6
            I -> after fixed(5)
            """;
        double[][] rows = Ask("run", Model, "--times", "200,300").Rows;

        // Once S stands still, I fades at the root of the Euler-Lotka equation.
        double rate = Math.Log(rows[1][2] / rows[0][2]) / 100;
        Close.To(1, 0.6 * rows[1][1] / 1e6 * (1 - Math.Exp(-5 * rate)) / rate, 1e-6);
    }

    [Theory]
    [InlineData("if t > 2.3 and t < 2.301 then 1000 else 0")]
    [InlineData("exp(-((t - 2.3) / 0.003)^2) / (0.003 * sqrt(pi))")]
    public void A_short_cull_counts_against_a_fixed_stay(string hazard)
    {
        string model = $"state E = 100, I = 0; E -> I after fixed(5); E -> : per_capita({hazard})";
        double[] row = Ask("run", model, "--times", "6").Rows[0];
        Assert.Equal(0, row[1]);
        Close.To(100 / Math.E, row[2], 1e-6);
    }

    [Fact]
    public void Fixed_stays_in_an_array_compete_with_a_seasonal_exit_in_a_sweep()
    {
        const string Model = """
            parameter w[1..2] = [5, 2]
            state E[1..2] = 100, I[1..2] = 0
            E[i] -> I[i] after fixed(w[i]) for i in 1..2
            E -> : per_capita(0.1 * (1 + cos(t)))
            """;
        double[][] rows = Ask("sweep", Model, "--vary", "w[1]=0,3,5", "--to", "6", "--measure", "final(I[1])").Rows;
        Assert.Equal(3, rows.Length);
        Assert.All(rows, row => Close.To(100 * Math.Exp(-0.1 * (row[0] + Math.Sin(row[0]))), row[1], 1e-6));
    }

    [Fact]
    public void A_fixed_stay_with_a_constant_inflow_adds_no_eigenvalue()
    {
        JsonElement result =
            Ask("equilibria", "state E = 0, I = 0; -> E : 3; E -> I after fixed(4); I -> : I / 2", "--json").Json;
        Close.To(12, result.NumberAt("equilibria", 0, "state", "E"), 1e-12);
        JsonElement root = Assert.Single(result.At("equilibria", 0, "eigenvalues").EnumerateArray());
        Close.To(-0.5, root.NumberAt("re"), 1e-12);
    }

    [Fact]
    public void R0_counts_survival_through_two_fixed_stays() => Close.To(
        0.5 * Math.Exp(-0.05) * (1 - Math.Exp(-0.04)) / 0.01, Ask("r0", TwoStays, "--json").Json.NumberAt("r0"), 1e-10);

    [Theory]
    [InlineData("r0", "0")]
    [InlineData("r0", "-1")]
    [InlineData("equilibria", "0")]
    public void An_analysis_names_a_stay_that_has_no_length(string command, string length) =>
        Ask(command, TwoStays, "--set", $"latent={length}").AssertFails(1, $"'E' on line 6 lasts {length},");

    [Fact]
    public void R0_takes_a_zero_delay_and_refuses_a_negative_one()
    {
        const string Model = "parameter tau = 0; state I = 1; I' = new(2 * I(t - tau)) - I";
        Close.To(1, Ask("r0", Model, "--json").Json.NumberAt("growth_rate"), 1e-10);
        Ask("r0", Model, "--set", "tau=-1").AssertFails(1, "a delay is negative");
    }

    [Fact]
    public void Pulse_vaccination_with_Greek_names_has_the_mean_susceptible_share_as_its_factor()
    {
        const string Model = """
            parameter β = 1800, γ = 100, μ = 0.02, T = 1
            period T
            state S = 0.05, I = 0.001
            infected I
            -> S : μ
            S -> I : β * S * I
            I -> : γ * I
            S, I -> : per_capita(μ)
            every T from 0.5 : S = S / 2
            """;
        double left = Math.Exp(-0.02 * 7), mean = 1 - ((1 - left) / (0.02 * 7 * (2 - left)));
        Close.To(1800 / 100.02 * mean, Ask("r0", Model, "--set", "T=7", "--json").Json.NumberAt("r0"), 1e-9);
    }

    [Fact]
    public void A_DLL_gives_R0_from_a_repeated_series_at_a_tiny_scale()
    {
        folder.Write("contacts.csv", "day,rate\n0,0.1\n100,0.5\n101,3\n102,0.2\n");
        const string Model = """
            model Tiny
            period 365
            state S = 1e-12, I = 1e-15
            infected I
            S -> I : series("contacts.csv", "rate", step, repeat) * S * I / (S + I)
            I -> S after exponential(4)
            """;
        Assert.Equal(0, Ask("build", Model, "-o", folder.PathOf("out")).Status);
        File.Delete(folder.PathOf("contacts.csv"));
        JsonElement result = Tool.Run("r0", folder.PathOf("out/Tiny.dll"), "--json").Json;
        Close.To(4 * (10 + 0.5 + 3 + (0.2 * 263)) / 365, result.NumberAt("r0"), 1e-9);
    }

    [Fact]
    public void A_discrete_lag_is_a_stage_of_the_life_cycle()
    {
        JsonElement result = Ask("growth", "state x = 1; x(t+1) = x / 2 + new(x(t-1))", "--json").Json;
        Close.To((1 + Math.Sqrt(17)) / 4, result.NumberAt("lambda"), 1e-12);
        Close.To(2, result.NumberAt("r0"), 1e-10);
    }

    [Fact]
    public void One_delay_of_an_array_has_its_Hopf_point()
    {
        const string Model = """
            parameter r[1..2] = [1, 2], tau[1..2] = [0.5, 0.3]
            state x[1..2] = 1e8
            x[i]' = r[i] * (1e9 - x[i](t - tau[i])) for i in 1..2
            """;
        JsonElement result = Ask("bifurcate", Model, "--vary", "tau[2]=0:1", "--json").Json;
        Close.To(Math.PI / 4, Assert.Single(result.At("points").EnumerateArray()).NumberAt("value"), 1e-8);
    }

    [Fact]
    public void A_fit_finds_the_time_of_an_event_beside_an_Erlang_stay()
    {
        static double Amount(double t) => (10 * (1 - (Math.Exp(-t / 2) * (1 + (t / 2))))) + Math.Max(0, t - 3.3);
        string data = folder.Write("amounts.csv", "t,x\n" + string.Concat(
            Enumerable.Range(0, 9).Select(t => FormattableString.Invariant($"{t},{Amount(t)}\n"))));
        const string Model = """
            parameter mean = 2, opening = 5.5
            state gut = 10, x = 0, tap = 0
            gut -> x after erlang(2, mean)
            -> x : tap
            at opening : tap = 1
            """;
        JsonElement result = Ask("fit", Model, data, "--estimate", "mean,opening", "--json").Json;
        Close.To(4, result.NumberAt("estimates", "mean"), 1e-6);
        Close.To(3.3, result.NumberAt("estimates", "opening"), 1e-6);
    }

    private Outcome Ask(string command, string model, params string[] flags) =>
        Tool.Run([command, folder.Write("mixed.model", model.Replace("; ", "\n", StringComparison.Ordinal)), .. flags]);
}
