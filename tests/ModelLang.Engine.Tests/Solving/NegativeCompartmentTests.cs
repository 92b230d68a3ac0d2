using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Engine.Tests.Solving;

public sealed class NegativeCompartmentTests
{
    // With a harvest of 1, F = 20·exp(−t/10) − 10 reaches zero at 10·ln 2.
    private const string Harvest = "parameter h = 1; state F = 10, C = 0; F -> : 0.1*F; F -> C : h";

    [Theory]
    [InlineData(Harvest, "'F' goes negative at t = 6.93147: the flow on line 4 (F -> C : h) still drains it")]
    [InlineData("state A = 1, B = 0; A -> B : -0.5*A", "'B' goes negative at t = 0: the flow on line 2")]
    [InlineData("state A = 1; -> A : t - 1.5", "'A' goes negative at t = 1: the flow on line 2")]
    [InlineData("state A = 1, B = 0; A -> B : A; at 2: A = A - 1", "'A' goes negative at t = 2: the event on line 3")]
    [InlineData("state A = -2, B = 0; A -> B : A", "'A' starts negative, at t = 0: its initial value is -2")]
    [InlineData("time discrete; state A = 7; A -> : 2", "'A' goes negative at t = 4: the flow on line 3 (A -> : 2)")]
    [InlineData("state A[i in 1..900] = 901 - i; A[i] -> : 2 for i in 1..900", "'A[900]' goes negative at t = 0.5")]
    public void The_warning_gives_the_time_and_the_cause(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Subject.Of(text).Run(20).Warnings), StringComparison.Ordinal);

    [Fact]
    public void Each_overdrawn_compartment_is_named() =>
        Assert.Equal(2, Subject.Of("state A = 1, B = 5; A -> : 1; B -> : 1").Run(20).Warnings.Count());

    [Theory]
    [InlineData("state v = 1, A = 1; v' = -1; A -> : A", null)]
    [InlineData("state A = 0; -> A : sin(t)", null)]
    [InlineData("state A = 0.3; A -> : if t < 3 then 0.1 else 0", null)]
    [InlineData("state A = 1, B = 0; A -> B : sqrt(A)", null)]
    [InlineData("state A = 0.3 - 0.1 - 0.2, B = 1; A -> B : A", null)]
    [InlineData("state A = 1, B = 0; A -> B : 30*A", 1e-3)]
    [InlineData("state A = 1; A -> : A; at 2: A = A - 1; when A < 0: A = 0", null)]
    [InlineData("state S = 1e6, I = 1, R = 0; S -> I : 2e-6*S*I; I -> R after fixed(3)", null)]
    public void Errors_and_plain_states_draw_none(string text, double? atol) =>
        Assert.Empty(Subject.Of(text).Run(200, new() { AbsoluteTolerance = atol }).Warnings);

    [Fact]
    public void A_sweep_counts_the_rows_and_names_the_first()
    {
        var points = new SweepPoints([SweepAxis.List("h", [0, 0.01, 1, 0.02, 3])]);
        var sweep = new ModelSweep(
            TestModel.Open(Harvest.Replace(';', '\n')), new(points, ["final(F)"], new RunRequest { To = 20 }));

        sweep.Run(0, 5, _ => { }, _ => { }, default);

        Assert.Matches("in 2 of 5 runs.* h = 1, .*'F' .* t = 6\\.93.* line 4", Assert.Single(sweep.RunWarnings));
    }
}
