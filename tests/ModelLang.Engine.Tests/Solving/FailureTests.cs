using ModelLang.Runtime.Solving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

public sealed class FailureTests
{
    [Theory]
    [InlineData("state y = 1, x = 1; y' = -y; x' = x^2", SolverFailure.BlowUp, 1)]
    [InlineData("state x = 1; x' = -1/(2*x)", SolverFailure.NotFinite, 1)]
    [InlineData("state y = 1, x = 0; y' = -1; x' = sqrt(y)", SolverFailure.NotFinite, 1)]
    [InlineData("state x = 1; x' = -x(t - (1 - t))", SolverFailure.MissingData, 1)]
    [InlineData("state x = 1; x' = 0*x; at 2 : x = x/0", SolverFailure.NotFinite, 2)]
    [InlineData("state x = 2; x(t+1) = x^x", SolverFailure.NotFinite, 2)]
    public void A_failure_names_its_time_and_state(string text, SolverFailure cause, double time)
    {
        SolverException failure = Assert.Throws<SolverException>(() => Subject.Of(text).Run(5));

        Assert.Equal((cause, "x"), (failure.Cause, failure.State));
        Close.To(time, failure.Time, 1e-6);
        Assert.Matches("'x'.* t = .*; ", failure.Message);
    }

    [Theory]
    [InlineData(SolverMethod.Explicit)]
    [InlineData(SolverMethod.Stiff)]
    public void No_step_crosses_a_pole(SolverMethod method)
    {
        var subject = Subject.Of("state x = 1; x' = 1/(1.3 - t)");

        Close.To(1.3, Assert.Throws<SolverException>(() => subject.Run(5, new() { Method = method })).Time, 1e-6);
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(0.1)]
    public void A_bouncing_ball_stops_the_run_and_does_not_fall_through(double kept)
    {
        var subject = Subject.Of("parameter e = 0.5; state h = 1, v = 0; h' = v; v' = -2; when h < 0 : v = -e*v");

        SolverException failure = Assert.Throws<SolverException>(() => subject.Run(30, null, ("e", kept)));

        Assert.Equal(SolverFailure.PileUp, failure.Cause);
        Close.To((1 + kept) / (1 - kept), failure.Time, 1e-6);
    }

    [Theory]
    [InlineData("state x = 1; x' = 0*x; when x > 0 : x = -1; when x < 0 : x = 1")]
    [InlineData("parameter gap = 0; state x = 1; x' = -x; every gap : x = 1")]
    public void Events_that_never_let_time_pass_are_an_error(string text) =>
        Assert.Equal(SolverFailure.PileUp, Assert.Throws<SolverException>(() => Subject.Of(text).Run(5)).Cause);

    [Theory]
    [InlineData("state x = 0, y = 1; x' = y^4; y' = y^2", "'y' grows without bound")]
    [InlineData("state x = 1, y = 3; x(t+1) = y^9; y(t+1) = y^4", "grows without bound")]
    [InlineData("state z = 1, y = 1, x = 0; z' = -x; y' = 1; x' = sqrt(2 - y)", "'x' .* y = 2; it takes the root")]
    [InlineData("state y = 1, x = 0; let f = log(y); y' = -1; x' = f; at 0.5 : y = -1", "'f' takes the logarithm")]
    [InlineData("state y = 0, x = 0; y' = -1; x' = y^0.3", "y = -.*fractional power of a negative")]
    [InlineData("state y = 1, x = 0; y' = 200; x' = exp(y)/(1 + exp(y))", "'x' .* y = 709.*overflows")]
    [InlineData("state x = 1; x' = exp(x)", "'x' grows without bound")]
    [InlineData("state y = 0, x = 0; y' = 1; x' = 1/(y - 1.5)", "'x' .* t = 1.5")]
    [InlineData("state y = 0, x = 0; y' = 1; x' = tan(y)", "'x' .* t = 1.57")]
    [InlineData("state y = 1, x = 0; y' = 1; x' = y/(y*y - 2)", "'x' (grows|changes).* t = 0.414")]
    [InlineData("state x = 0, y = 0; x' = x/y; y' = 1", "'x' .* 0/0")]
    [InlineData("state x = 1; x' = 0*x; every 1e-5 : x = 1 - x", "because the event on line 3 has stopped it")]
    [InlineData("state x = 1; x' = mod(t, 1e-5)", "because a switch in time")]
    [InlineData("state y = 1, x = 2; y' = -y; x' = 1e5*cos(1e5*t)", "held back by 'x'[^;]*; shorten")]
    [InlineData("state x = 4; history x = 0; x' = 3*x(t - 1 - x/4) - x/9", "back and forth.*varying delay")]
    public void A_failure_names_its_real_cause(string text, string pattern) => Assert.Matches(
        pattern, Assert.Throws<SolverException>(() => Subject.Of(text).Run(5, new() { MaxSteps = 200_000 })).Message);

    [Fact]
    public void A_map_that_would_take_too_long_is_refused_at_once()
    {
        var subject = Subject.Of("state x = 1; x(t+1) = -x");

        SolverException failure = Assert.Throws<SolverException>(() => subject.Run(1e12));

        Assert.Equal((SolverFailure.TooManySteps, 0), (failure.Cause, failure.Time));
    }

    [Fact]
    public void Running_out_of_steps_suggests_the_stiff_method()
    {
        var subject = Subject.Of(Problems.All["forced and stiff"].Text);

        SolverException failure = Assert.Throws<SolverException>(
            () => subject.Run(5, new() { Method = SolverMethod.Explicit, MaxSteps = 1000 }));

        Assert.Contains("--solver stiff", failure.Message);
    }

    [Fact]
    public void A_run_can_be_cancelled()
    {
        var subject = Subject.Of(Problems.All["spring"].Text);
        var run = new Simulation(subject.Model, subject.Until(1e9), new(), new CancellationToken(canceled: true));

        Assert.Throws<OperationCanceledException>(() => run.AdvanceTo(1e9));
    }
}
