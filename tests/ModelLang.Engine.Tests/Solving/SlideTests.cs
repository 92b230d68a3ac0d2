using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>Thresholds that hold the state, at once or in the limit of ever faster switches.</summary>
public sealed class SlideTests
{
    private const string Pump =
        "parameter top = 3; state x = 0; let inflow = if x < 1 then top else 0; x' = inflow - 1";

    /// <summary>A heater warms a room through a radiator. At x = 1 the radiator must be at 1 + t/40.</summary>
    private const string Thermostat = "state y = 0, x = 0, fuel = 0; let heat = if x < 1 then 3 else 0;"
        + "y' = heat - y; x' = y - x - t/40; fuel' = heat";

    [Fact]
    public void A_let_is_the_mixture_that_holds_the_state() => Close.To(1, Subject.Of(Pump).Final("inflow", 4), 1e-9);

    [Fact]
    public void Measures_are_right_across_a_jump_and_along_a_slide()
    {
        SweepJob job = Subject.Of(Pump).Job(
            4, "top", [2, 3], (MeasureKind.Integral, "inflow"), (MeasureKind.Max, "inflow"), (MeasureKind.Max, "x"));

        List<(double[] Measures, string? Failure)> rows = Subject.Rows(job);

        Assert.All(rows.Zip([2.0, 3.0]), row =>
        {
            Close.To(5, row.First.Measures[0], 1e-7);
            Close.To(row.Second, row.First.Measures[1], 1e-9);
            Close.To(1, row.First.Measures[2], 1e-9);
        });
    }

    [Theory]
    [InlineData(SolverMethod.Explicit)]
    [InlineData(SolverMethod.Stiff)]
    public void Ever_faster_switches_end_in_their_limit_until_a_side_lets_go(SolverMethod method)
    {
        var subject = Subject.Of(Thermostat);
        var run = new Simulation(subject.Model, subject.Until(120), new() { Method = method, MaxSteps = 400_000 });

        run.AdvanceTo(40);
        Close.To(1, run.Read(subject["x"]), 1e-7);
        Close.To(2, run.Read(subject["y"]), 1e-6);
        Close.To(2.025, run.Read(subject["heat"]), 1e-6);

        run.AdvanceTo(120);
        Close.To(3 - (119 / 40.0), run.Read(subject["x"]), 1e-6);
    }

    [Fact]
    public void Two_thresholds_that_quicken_together_stop_the_run_early()
    {
        var subject = Subject.Of(Thermostat + "; state u = 0, v = 0; u' = (if v < 1 then 2 else 0) - u; v' = u - v");

        SolverException failure = Assert.Throws<SolverException>(() => subject.Run(70, new() { MaxSteps = 1_000_000 }));

        Assert.Contains("back and forth", failure.Message);
    }

    [Fact]
    public void A_steady_relay_is_followed_through_any_number_of_switches()
    {
        var subject = Subject.Of("state x = 0.5, v = 0; x' = v; v' = if x > 0 then -1 else 1");

        Close.To(0.5, subject.Final("x", 4 * 10_000), 1e-6);
    }
}
