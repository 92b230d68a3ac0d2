using MathNet.Numerics.Distributions;
using ModelLang.Compiler.Stochastic;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

public class ExactRunTests
{
    private const int Runs = 10_000;

    [Fact]
    public void Births_and_deaths_follow_Kendalls_distribution()
    {
        double growth = Math.Exp(0.4 * 3), a = 0.6 * (growth - 1) / (growth - 0.6), b = a / 0.6;
        Chance.Follows(
            k => k == 0 ? a : (1 - a) * (1 - b) * Math.Pow(b, k - 1),
            Chance.Sample("state X = 1\n-> X : X\nX -> : 0.6*X", Runs, 3, "final(X)")[0]);
    }

    [Theory]
    [InlineData("I -> R : I", 1, 1 / 2.5)]
    [InlineData("I -> R : I", 2, 1 / 6.25)]
    [InlineData("I -> R after fixed(1)", 1, 0.107355)] // q = exp(R0·(q − 1))
    [InlineData("I -> R after erlang(2, 1)", 1, 0.275305)] // q = (1 + R0·(1 − q)/2)^−2
    public void An_outbreak_dies_out_early_as_its_branching_process_does(string recovery, int cases, double chance)
    {
        string text = $"state S = 1e9, I = {cases}, R = 0\n{recovery}\n"
            + "S -> I : if R < 40 then 2.5*S*I/1e9 else 0";
        Chance.HasMean(chance, [.. Chance.Sample(text, Runs, 100, "final(R)")[0].Select(size => size < 40 ? 1.0 : 0)]);
    }

    [Theory]
    [InlineData("2*t", 100)]
    [InlineData("3*(1 + cos(2*pi*t))", 30)]
    [InlineData("if t > 5 and t < 5.000001 then 4e6 else 0", 4)]
    [InlineData("5000*exp(-((t - 7)/0.001)^2)/sqrt(pi)", 5)]
    [InlineData("if mod(t, 2) < 0.5 then 4 else 0", 10)]
    [InlineData("max(0, 3 - t)", 4.5)]
    public void Arrivals_are_Poisson_in_the_integral_of_their_rate(string rate, double mean) =>
        Chance.IsPoisson(mean, Chance.Sample($"state X = 0\nlet r = {rate}\n-> X : r", 4000, 10, "final(X)")[0]);

    [Fact]
    public void A_hazard_may_rise_steeply_after_the_counts_change()
    {
        double[] left = Chance.Sample("state X = 30\nX -> : X * exp(4*t - 8)", Runs, 2.3, "final(X)")[0];
        Chance.IsBinomial(30, Math.Exp(-(Math.Exp(1.2) - Math.Exp(-8)) / 4), left);
        Assert.Equal(1, Chance.Many("state X = 0, Y = 1\nY -> X : Y\nX -> : X * exp(t)", 200, 300).Extinct[0]);
    }

    [Fact]
    public void A_series_drives_a_rate_only_within_its_times()
    {
        Workspace model = TestModel.Open(
        [
            ("test.model", "parameter copy = 0\nstate X = 0\n-> X : series(\"rain.csv\", \"mm\", linear)"),
            ("rain.csv", "t,mm\n0,0\n1,6\n4,0\n"),
        ]);
        Chance.IsPoisson(12, Chance.Sample(model, new(), Runs, 4, "final(X)")[0]);
        Assert.Contains(
            "rain.csv", Assert.Throws<SolverException>(() => Chance.One(model, new() { To = 5 }).Collect()).Message);
    }

    [Theory]
    [InlineData("fixed(2)")]
    [InlineData("erlang(3, 2)")]
    public void A_stay_competes_with_other_exits(string stay)
    {
        bool isFixed = stay[0] == 'f';
        double Staying(double age) => Math.Exp(-0.3 * age) * (isFixed ? (age < 2 ? 1 : 0) : 1 - Gamma.CDF(3, 1.5, age));
        double[][] cohort = Chance.Sample(
            $"state E = 20, I = 0\nE -> I after {stay}\nE -> : 0.3*E", Runs, 50, "final(I)");
        Chance.IsBinomial(20, isFixed ? Math.Exp(-0.6) : Math.Pow(1.5 / 1.8, 3), cohort[0]);

        double[][] queue = Chance.Sample(
            $"state E = 0\n-> E : 6\nE -> after {stay}\nE -> : 0.3*E", Runs, 5, "final(E)");
        Chance.IsPoisson(6 * Enumerable.Range(0, 5000).Sum(i => Staying((i + 0.5) / 1000)) / 1000, queue[0]);
    }

    [Fact]
    public void Fixed_stays_end_on_time()
    {
        Workspace model = TestModel.Open(
            "state A = 1e5, B = 0, C = 0\nA -> B after fixed(0.1)\nB -> C after fixed(0.2)");
        Trajectory run = Chance.One(model, new() { Times = [0.0999, 0.1, 0.2999, 0.3] }).Collect();
        Assert.Equal([0, 1e5, 1e5, 0], run["B"]);
    }

    [Theory]
    [InlineData("state X = 5, Y = 0\n2 X -> Y : X^2", 2)]
    [InlineData("state X = 3, Y = 0\nX -> Y : 7 + t", 3)]
    [InlineData("index i = 1..1\nstate X[i] = 5, Y = 0\nX[a] + X[b] -> Y : 1 for a in i, b in i", 2)]
    [InlineData("state X = 0, Y = 0\nX -> X + Y : 1\nX -> after erlang(2, 1)", 0)]
    [InlineData("state X = 3, Y = 0\nX -> Y : X/X", 3)]
    public void A_jump_needs_its_reactants(string text, double made) =>
        Assert.All(Chance.Sample(text, 20, 1000, "final(Y)")[0], value => Assert.Equal(made, value));

    [Fact]
    public void A_large_model_keeps_its_loops_and_follows_its_dependencies()
    {
        const string Line = """
            constant n = 600
            index i = 1..n
            state X[k in i] = if k == 1 then 40 else 0, Y = 0
            let speed[k in i] = 2 * X[k]
            let total = sum(X[k] for k in i)
            let moved = sum((k - 1) * X[k] for k in i)
            X[k] -> X[k + 1] : speed[k] * total / 40 for k in 1..n - 1
            -> Y : moved * t / 100
            """;
        double[][] sample = Chance.Sample(Line, 600, 2, "final(X[5])", "final(moved)", "final(Y)");
        Chance.IsBinomial(40, Poisson.PMF(4, 4), sample[0]);
        Chance.IsPoisson(160, sample[1]);
        Chance.HasMean(0.8 * 8 / 3, sample[2]);

        var source = new JumpSource(TestModel.Open(Line, ("n", 20_000)).Declared);
        Assert.InRange(source.Source.Text.Length, 0, 10_000);
        Assert.Equal([7], source.Network.Readers[7].Where(reader => reader >= 0));
    }

    [Fact]
    public void Timed_events_act_between_the_jumps()
    {
        const string Text = "state X = 0, open = 0\n-> X : 10*open\nat 1 : open = 0.25\nevery 2 from 0 : X = 0";
        Chance.IsPoisson(2.5 * 1.5, Chance.Sample(Text, Runs, 5.5, "final(X)")[0]);
        Assert.Equal([0], Chance.Sample(Text, 50, 4, "final(X)")[0].Distinct());
    }

    [Fact]
    public void A_condition_fires_at_the_jump_that_makes_it_true()
    {
        const string Text = "state X = 0, first = 0\n-> X : if first > 0 then 0 else 2\nwhen X >= 5 : first = t";
        double[][] sample = Chance.Sample(Text, Runs, 100, "final(first)", "argmax(X)", "max(X)");
        Chance.HasMoments(2.5, 1.25, sample[0]);
        Assert.Equal(sample[0], sample[1]);
        Assert.Equal([5], sample[2].Distinct());
    }

    [Theory]
    [InlineData("t >= 2.5", 2.5)]
    [InlineData("t == 2.5", 2.5)]
    [InlineData("t > 3 and t < 3.000001 and X >= 0", 3)]
    [InlineData("t^2 > 2 + 0*X", 1.4142135623730951)]
    public void A_condition_on_time_fires_between_jumps(string condition, double time) => Assert.All(
        Chance.Sample($"state X = 0, seen = 0\n-> X : 1\nwhen {condition} : seen = seen + t", 20, 10, "final(seen)")[0],
        seen => Assert.Equal(time, seen, 1e-12));

    [Fact]
    public void An_integral_covers_every_jump() =>
        Chance.HasMoments(5, 5.0 / 2, Chance.Sample("state X = 10\nX -> : 2*X", Runs, 50, "integral(X)")[0]);

    [Theory]
    [InlineData("1"), InlineData("1 + sin(t)")]
    public void The_rows_that_are_asked_for_leave_the_run_as_it_is(string season)
    {
        Workspace model = TestModel.Open($"state X = 50\n-> X : 50*({season})\nX -> : X");
        double Final(double step, long seed) =>
            Chance.One(model, new() { To = 20, Step = step }, new JumpOptions { Seed = seed }).Collect()["X"][^1];
        double[] coarse = [.. Enumerable.Range(1, 5).Select(seed => Final(20, seed))];
        Assert.Equal(coarse, Enumerable.Range(1, 5).Select(seed => Final(0.01, seed)));
        Assert.NotEqual(1, coarse.Distinct().Count());
    }
}
