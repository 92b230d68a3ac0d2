using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Floquet;
using ModelLang.Engine.Tests.Reproduction;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Floquet;

public class CycleTests
{
    private static FloquetResult Of(string text, params (string, double)[] settings) =>
        FloquetQuestion.Answer(Model(text, settings), new FloquetRequest(OfCycle: true));

    private static string[] Failure(string text) => [Assert.ThrowsAny<ArithmeticException>(() => Of(text)).Message];

    [Theory]
    [InlineData(0.01)]
    [InlineData(40)]
    public void A_circle_attracts_at_twice_its_growth_rate(double a)
    {
        FloquetResult result = Of(
            "parameter a = 1; state x = 1e-3, y = 0, laps = 0; let q = a - x^2 - 1e12*y^2; "
            + "x' = q*x - 3e6*y; y' = q*y + 3e-6*x; laps' = x^2",
            ("a", a));

        Close.To(Math.Tau / 3, result.Period, 1e-11);
        Close.To(-2 * a, result.Exponents[1].Real, 1e-9);
        Assert.Equal(1, result.Multipliers[0]);
        result.Remarks.Says("laps");
    }

    // The first period is that of Hairer, Nørsett and Wanner; the second is from Runge-Kutta at step 1e-4.
    [Theory]
    [InlineData(1, 6.6632868593231)]
    [InlineData(10, 19.078369566939)]
    public void Van_der_Pol_has_its_known_period(double mu, double period) =>
        Close.To(
            period, Of("parameter m = 1; state x = 0.5, x' = 0; x'' = m*(1 - x^2)*x' - x", ("m", mu)).Period, 1e-10);

    [Fact]
    public void A_period_doubled_cycle_is_not_taken_for_its_unstable_half()
    {
        const string Rossler =
            "parameter c = 2.5; state x = 1, y = 1, z = 0; x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - c)";
        FloquetResult single = Of(Rossler, ("c", 2.8)), doubled = Of(Rossler, ("c", 2.9));

        Assert.InRange(single.Multipliers[1].Real, -1, -0.9);
        Close.To(2 * single.Period, doubled.Period, 0.01);
    }

    [Fact]
    public void A_conserved_quantity_makes_a_cycle_neutral()
    {
        FloquetResult result = Of("state x = 2, x' = 0; x'' = -4*x");

        Close.To(Math.PI, result.Period, 1e-11);
        result.Remarks.Says("neutral in 1 direction");
    }

    [Fact]
    public void A_forced_logistic_forgets_its_start_at_the_mean_rate()
    {
        FloquetResult result = Of("period 2; state x = 0.01; x' = x*(0.3 + sin(pi*t) - x)");

        Assert.Equal(2, result.Period);
        Close.To(-0.3, result.GrowthRate, 1e-10);
    }

    // Liouville: the exponents of S and I add up to the mean trace, in which I's own entry has mean 0.
    [Fact]
    public void Seasonal_measles_comes_back_every_second_year()
    {
        FloquetResult result = Of("period 1; state S = 0.06, I = 0.001, R = 0.939; let b = 500*(1 + 0.1*cos(2*pi*t)); "
            + "S' = 0.02 - b*S*I - 0.02*S; I' = b*S*I - 28*I; R' = 27.98*I - 0.02*R");

        Assert.Equal(2, result.Period);
        result.Remarks.Says("after 2 periods");
        Assert.Contains(result.Exponents, exponent => Math.Abs(exponent.Real + 0.02) < 1e-10);
    }

    [Fact]
    public void Repeated_doses_reach_a_steady_swing()
    {
        FloquetResult result = Of("period 8; state D = 0; D' = -0.1*D; every 8 : D = D + 5");

        Close.To(Math.Exp(-0.8), result.Ratio, 1e-12);
        Close.To(5 / (1 - Math.Exp(-0.8)), result.Cycle!.States[0].Values[0], 1e-12);
    }

    [Theory]
    [InlineData(2.99, 1, -0.99)]
    [InlineData(3.2, 2, 0.16)]
    [InlineData(3.449, 2, 4 + (2 * 3.449) - (3.449 * 3.449))]
    public void The_logistic_map_has_its_cycles(double r, double period, double multiplier)
    {
        FloquetResult result = Of("parameter r = 3; state x = 0.2; x(t+1) = r*x*(1 - x)", ("r", r));

        Assert.Equal(period, result.Period);
        Close.To(multiplier, result.Multipliers[0].Real, 1e-9);
    }

    [Fact]
    public void What_is_no_cycle_is_said_to_be_none()
    {
        Failure("state x = 1, y = 0; x' = -0.01*x - y; y' = x").Says("equilibrium");
        Failure("state x = 0.2; x(t+1) = 3.9*x*(1 - x)").Says("does not repeat");
        Assert.Equal("ML4010",
            Assert.Throws<ModelException>(() => Of("state x = 2; x' = x*(1 - x(t - 2))")).Diagnostics[0].Rule.Code);
    }

    [Fact]
    public void A_rate_that_jumps_with_the_state_is_refused() =>
        Failure("state x = 1, y = 0; x' = y; y' = -x - 0.2*y + (if x + y > 0 then 1 else -1)*0.3").Says("jump");
}
