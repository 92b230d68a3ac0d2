using System.Globalization;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

public sealed class LargeDelayTests
{
    private const int Cells = 500;

    // The first mode of diffusion on a grid decays at this rate.
    private static readonly double Decay = Math.Pow(2 * (Cells + 1) * Math.Sin(Math.PI / (2 * (Cells + 1))), 2);

    [Fact]
    public void Diffusion_with_a_delay_takes_few_steps()
    {
        Simulation run = Grid("u[i](t - tau)").Run(0.2, null, ("tau", 1));

        // Until the delay has passed, a' = −Decay·a − 1.
        Close.To(Shape(250) * (((1 + (1 / Decay)) * Math.Exp(-0.2 * Decay)) - (1 / Decay)), run.State[249], 1e-6);
        Assert.InRange(run.Statistics.Steps, 1, 300);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-12)]
    public void A_stiff_term_may_have_next_to_no_delay(double tau)
    {
        Simulation run = Grid("1e6*u[i](t - tau) - (1e6 - 1)*u[i]").Run(0.2, null, ("tau", tau));

        // To first order in the delay, (1 − 1e6·τ)·a' = −(Decay + 1)·a.
        Close.To(Shape(250) * Math.Exp(-0.2 * (Decay + 1) / (1 - (1e6 * tau))), run.State[249], 1e-6);
        Assert.InRange(run.Statistics.Steps, 1, 300);
    }

    [Fact]
    public void A_row_whose_past_outgrows_its_lane_is_run_again()
    {
        var subject = Subject.Of("parameter w = 1; state x = 1, v = 0, y = 0; x' = v; v' = -w^2*x; y' = x(t - 1e4)");

        var rows = Subject.Rows(subject.Job(100, "w", [0.1, 100], (MeasureKind.Final, "x")));

        Close.To(Math.Cos(10), rows[0].Measures[0], 1e-6);
        Close.To(Math.Cos(1e4), rows[1].Measures[0], 1e-4);
    }

    [Fact]
    public void A_trail_stops_at_its_allowance_unless_old_steps_can_go()
    {
        var trail = new Trail(stateCount: 2);
        int Fill(double lag)
        {
            trail.Clear(allowance: 104_000);
            return Enumerable.Range(0, 5000).TakeWhile(t => !trail.Add(t, t + 1, 1, t - lag).IsEmpty).Count();
        }

        Assert.Equal(1000, Fill(1e9));
        Assert.Equal(5000, Fill(800));
    }

    private static double Shape(int cell) => Math.Sin(Math.PI * cell / (Cells + 1));

    private static Subject Grid(string loss) => Subject.Of(string.Create(CultureInfo.InvariantCulture,
        $"constant n = {Cells}; parameter tau = 1; state u[i in 1..n] = sin(pi*i/(n + 1));"
        + $"u[i]' = (n + 1)^2*((if i > 1 then u[i-1] else 0) - 2*u[i] + (if i < n then u[i+1] else 0)) - ({loss})"
        + $" for i in 1..n"));
}
