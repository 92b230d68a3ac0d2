using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

public sealed class ConservedTotalTests
{
    // Pairs of radicals are born from a fuel, and one of each pair also binds for a moment. Once the fuel is gone they
    // only recombine, so both follow 1/(k·t) to within 1e-8 from t = 1e12.
    private const string Radicals = "parameter k = 1e9, split = 1e-3; state fuel = 1e-3, a = 0, b = 0, bound = 0;";

    private const string AsEquations = Radicals + "fuel' = -split*fuel; a' = split*fuel - k*a*b;"
        + "b' = split*fuel - k*a*b - 1e7*fuel*b + 1e3*bound; bound' = 1e7*fuel*b - 1e3*bound";

    private const string AsFlows = Radicals + "state pair = 0; fuel -> a + b : split*fuel; a + b -> pair : k*a*b;"
        + "b -> bound : 1e7*fuel*b; bound -> b : 1e3*bound";

    [Theory]
    [InlineData(AsEquations)]
    [InlineData(AsFlows)]
    [InlineData(AsFlows + "; at 500: fuel = fuel + 1e-3")]
    public void A_total_of_zero_holds_while_its_terms_fall_by_many_orders(string text)
    {
        var subject = Subject.Of(text);

        Simulation run = subject.Run(1e14);
        var rows = Subject.Rows(subject.Job(1e14, "k", [1e9, 4e9], (MeasureKind.Final, "b")));

        Close.To(1e-23, run.Read(subject["a"]), 1e-6);
        Close.To(1e-23, run.Read(subject["b"]), 1e-6);
        Close.To(0.25e-23, rows[1].Measures[0], 1e-6);
    }

    [Fact]
    public void Projected_rows_do_not_depend_on_their_neighbours()
    {
        var subject = Subject.Of(AsFlows);

        var many = Subject.Rows(subject.Job(1e9, "k", [1e3, 1e9, 1, 1e6, 1e12], (MeasureKind.Final, "b")));
        var one = Subject.Rows(subject.Job(1e9, "k", [1e9], (MeasureKind.Final, "b")));

        Assert.Equal(one[0].Measures, many[1].Measures);
    }

    [Fact]
    public void A_tiny_state_takes_none_of_the_rounding_of_a_huge_one()
    {
        var subject = Subject.Of("state x = 1e-3, y = 1e12, z = 0; x -> y : x; y -> z : 1e6*y; z -> y : 3e5*z");

        Close.To(1e-3 * Math.Exp(-60), subject.Final("x", 60), 1e-6);
    }

    [Fact]
    public void A_slow_leak_beside_a_fast_exchange_is_kept()
    {
        var subject = Subject.Of("state x = 1, y = 0; x' = 1e9*(y - x) - 1e-8*x; y' = 1e9*(x - y)");

        Close.To(0.5 * Math.Exp(-0.5), subject.Final("x", 1e8), 1e-6);
    }

    [Fact]
    public void An_event_may_change_a_total()
    {
        var subject = Subject.Of("state A = 1e9, B = 0; A -> B : A; at 50: A = 1, B = 0");

        Close.To(1 - Math.Exp(-50), subject.Final("B", 100, new() { Method = SolverMethod.Stiff }), 1e-12);
    }

    [Theory]
    [InlineData("state S = 9, I = 1; S -> I : S*I; I -> S : I", 1)]
    [InlineData("state S = 9, I = 1; S -> I : S*I; I -> : I", 0)]
    [InlineData("index k = 1..500; state S[k] = 9, I[k] = 1; S[i] -> I[i] : sum(I[j] for j in k) for i in k", 500)]
    [InlineData("state S[i in 1..50000] = 9, I = 1; S[i] -> I : S[i] for i in 1..50000", 0)]
    public void The_compiler_finds_totals_within_its_budget(string text, int count) =>
        Assert.Equal(count, Subject.Of(text).Model.Layout.Totals?.All.Length ?? 0);

    [Theory]
    [InlineData("")]
    [InlineData("; every 0.1: B = B + 1")]
    public void A_lost_total_fails_the_run_and_the_row(string events)
    {
        var subject = Subject.Of("parameter leak = 1; state A = 1, B = 0; A -> B : A; A -> : leak*A" + events);
        var model = new WithTotal(subject.Model);
        SweepJob job = subject.Job(1, "leak", [0, 1], (MeasureKind.Final, "A")) with { Model = model };

        SolverException failure =
            Assert.Throws<SolverException>(() => new Simulation(model, subject.Until(1), new()).AdvanceTo(1));
        var rows = Subject.Rows(job);

        Assert.Equal(SolverFailure.LostTotal, failure.Cause);
        Assert.Matches("A \\+ B constant, but by t = [0-9.]+ .* from [12] to [01]\\.", failure.Message);
        Assert.Null(rows[0].Failure);
        Assert.Contains("A + B", rows[1].Failure, StringComparison.Ordinal);
        Assert.True(double.IsNaN(rows[1].Measures[0]));
    }

    /// <summary>Claims that the first two states add up to a constant.</summary>
    private sealed class WithTotal(CompiledModel inner) : CompiledModel
    {
        public override ModelLayout Layout { get; } = inner.Layout with { Totals = new([2], [0, 1], [1, 1]) };

        public override Kernel<V> CreateKernel<V>() => inner.CreateKernel<V>();
    }
}
