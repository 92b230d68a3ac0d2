using ModelLang.Engine.Stochastic;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

public class StepAndLeapTests
{
    [Fact]
    public void Discrete_exits_are_multinomial_and_births_Poisson()
    {
        const string Text = """
            time discrete
            state X = 30, A = 0, B = 0, C = 0
            X -> A : 0.6*X
            X -> B : 0.3*X
            X -> X + C : 0.1*X
            A -> : A
            """;
        double[][] sample = Chance.Sample(Text, 10_000, 1, "final(X)", "final(A)", "final(B)", "final(C)");
        Chance.IsBinomial(30, 0.1, sample[0]);
        Chance.IsBinomial(30, 0.6, sample[1]);
        Chance.IsBinomial(30, 0.3, sample[2]);
        Chance.IsPoisson(3, sample[3]);
    }

    [Fact]
    public void Reed_and_Frosts_household_has_its_final_sizes()
    {
        const string Text = "time discrete\nstate S = 2, I = 1, R = 0\nS -> I : S * (1 - 0.7^I)\nI -> R : I";
        double[] escaped = [1 - 0.49 - (2 * 0.3 * 0.49), 2 * 0.3 * 0.49, 0.49];
        Chance.Follows(k => escaped[k], Chance.Sample(Text, 10_000, 5, "final(S)")[0]);
    }

    [Fact]
    public void Discrete_time_has_changing_rates_events_and_pairs()
    {
        const string Text = "time discrete\nstate X = 0, P = 9, Y = 0\n-> X : t\nat 3 : X = 0\n2 P -> Y : P/4";
        double[][] sample = Chance.Sample(Text, 5000, 60, "final(X)", "min(P)", "final(Y)");
        Chance.IsPoisson((59 * 30) - 3, sample[0]);
        Assert.Equal([1], sample[1].Distinct());
        Assert.Equal([4], sample[2].Distinct());
    }

    [Fact]
    public void Leaps_keep_the_variance_at_an_equilibrium()
    {
        double[] sample = Leaps("state X = 1e6\n-> X : 1e6\nX -> : X", 2000, 6, "final(X)")[0];
        Chance.HasMoments(1e6, 1e6, sample);
    }

    [Fact]
    public void Leaps_follow_an_epidemic_of_a_billion()
    {
        const string Text = """
            state S = 1e9, I = 1e6, R = 0
            S -> I : (if t < 30 then 0.5 else 0.35) * S * I / 1e9
            I -> R : 0.25 * I
            """;
        Workspace model = TestModel.Open(Text);
        Trajectory run = Chance.One(model, new() { Times = [25, 60] }, new() { Leap = 0.03 }).Collect();
        Assert.All(run["R"].Zip(model.Column("R", 25, 60)), pair => Assert.Equal(1, pair.First / pair.Second, 0.005));
        Assert.InRange(run.Statistics.Steps, 100, 20_000);
    }

    [Fact]
    public void Leaps_leave_small_counts_exact()
    {
        const string Text = "state X = 1e6, G = 8, Y = 0\nX -> : X\nG -> : 0.1*G\n"
            + "-> Y : if t > 3 and t < 3.001 then 2000 else 0";
        double[][] sample = Leaps(Text, 2000, 13, "final(X)", "final(G)", "final(Y)", "integral(X)");
        Chance.IsBinomial(1_000_000, Math.Exp(-13), sample[0]);
        Chance.IsBinomial(8, Math.Exp(-1.3), sample[1]);
        Chance.IsPoisson(2, sample[2]);
        Assert.Equal(1e6, sample[3].Average(), 1e3);
    }

    [Fact]
    public void Leaps_stop_at_a_ceiling_as_jumps_do()
    {
        EnsembleResult result = Chance.Many(
            "state X = 100, Y = 1e6\n-> X : X * (1 - X/1e4)\nY -> Y + Y : 1e4", 20, 40, leap: 0.2);
        Assert.Equal(1e4, result.Columns[0].Mean[0]);
    }

    private static double[][] Leaps(string text, int runs, double end, params string[] measures) =>
        Chance.Sample(
            TestModel.Open(text + "\nparameter copy = 0"), new JumpOptions { Leap = 0.03 }, runs, end, measures);
}
