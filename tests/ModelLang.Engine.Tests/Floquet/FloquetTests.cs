using System.Numerics;
using ModelLang.Engine.Floquet;
using ModelLang.Engine.Tests.Reproduction;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Floquet;

public class FloquetTests
{
    // In a frame that turns at the rate w this is the constant matrix [[a, k], [−k, b]] less the turning.
    private const string Turning = "parameter a = 1, b = -3, w = 1, k = 0; period 2*pi; state x = 1, y = 0; "
        + "let c = cos(w*t), s = sin(w*t); let u = c*x + s*y, v = c*y - s*x; "
        + "let du = a*u + k*v, dv = b*v - k*u; x' = c*du - s*dv - w*y; y' = s*du + c*dv + w*x";

    private const string Vector = "parameter day = 0, size = 1; period 1; state x = 1, y = 0; "
        + "let b = 3 + 2*sin(2*pi*t) + cos(4*pi*t) + day*sin(365*2*pi*t); "
        + "x' = size*(-(2 + cos(2*pi*t))*x + b*y/4); y' = size*((b + sin(4*pi*t))*x - y)";

    private static FloquetResult Of(string text, FloquetMethod method, params (string, double)[] settings) =>
        FloquetQuestion.Answer(Model(text, settings), new FloquetRequest(method));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_routes_find_real_negative_and_complex_multipliers(bool byFourier)
    {
        FloquetMethod method = byFourier ? FloquetMethod.Fourier : FloquetMethod.Monodromy;
        FloquetResult real = Of(Turning, method), negative = Of(Turning, method, ("w", 0.5));
        FloquetResult complex = Of(Turning, method, ("b", 1), ("k", 7.25));

        Assert.All(real.Exponents.Zip([1, -3]), pair => Close.To(0, (pair.First - pair.Second).Magnitude, 0, 1e-10));
        Assert.All(negative.Multipliers.Zip([1, -3]), pair =>
        {
            Close.To(-Math.Exp(Math.Tau * pair.Second), pair.First.Real, 1e-9);
            Assert.Equal(0, pair.First.Imaginary);
        });
        Close.To(0, (complex.Exponents[0] - new Complex(1, 0.25)).Magnitude, 0, 1e-10);
        Close.To(1, real.OtherGrowthRate, 1e-10);
    }

    [Fact]
    public void Multipliers_beyond_the_range_of_a_double_keep_their_exponents()
    {
        FloquetResult result = Of(Turning, FloquetMethod.Monodromy, ("a", 300), ("b", -500));

        Close.To(300, result.Exponents[0].Real, 1e-12);
        Close.To(-500, result.Exponents[1].Real, 1e-12);
        Assert.Equal(double.PositiveInfinity, result.Ratio);
    }

    // The heat equation on a ring of cells, with a conductance whose mean is 3.
    [Fact]
    public void Every_exponent_of_a_larger_system_is_found()
    {
        FloquetResult result = Of(
            "index c = 1..12; period 4; state u[c] = 1; "
            + "u[i]' = (3 + 2*sin(pi*t/2))*(u[mod(i, 12) + 1] + u[mod(i - 2, 12) + 1] - 2*u[i]) for i in c",
            FloquetMethod.Monodromy);

        IEnumerable<double> modes =
            Enumerable.Range(0, 12).Select(k => 6 * (double.CosPi(k / 6.0) - 1)).OrderDescending();
        Assert.All(result.Exponents.Zip(modes), pair => Close.To(pair.Second, pair.First.Real, 0, 1e-10));
    }

    [Fact]
    public void The_Fourier_route_reaches_a_daily_rhythm()
    {
        FloquetResult calm = Of(Vector, FloquetMethod.Fourier), daily = Of(Vector, FloquetMethod.Fourier, ("day", 40));

        Assert.True(Math.Abs(daily.GrowthRate - calm.GrowthRate) > 1e-5);
        Close.To(daily.OtherGrowthRate, daily.GrowthRate, 0, 1e-10);
    }

    [Fact]
    public void The_Fourier_route_copes_with_modes_that_swing_widely()
    {
        FloquetResult result = Of(
            "period 365; state E = 0, I = 1; E' = (1 + cos(2*pi*t/365))*I - E/4; I' = E/4 - I/5",
            FloquetMethod.Fourier);

        Close.To(result.OtherGrowthRate, result.GrowthRate, 1e-9);
        Close.To(-0.45, result.Exponents.Sum(exponent => exponent.Real), 1e-9);
    }

    [Fact]
    public void Each_correction_gains_an_order()
    {
        double[] Errors(double size)
        {
            FloquetResult result = Of(Vector, FloquetMethod.Monodromy, ("size", size));
            return [.. result.Approximations.Select(rate => Math.Abs(rate - result.GrowthRate))];
        }

        double[] orders = [.. Errors(0.02).Zip(Errors(0.01), (wide, narrow) => Math.Log2(wide / narrow))];

        Assert.All(orders.Zip([2, 3, 4]), pair => Assert.InRange(pair.First, pair.Second - 0.2, pair.Second + 1.2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_periodic_map_may_lose_a_stage(bool byFourier)
    {
        FloquetResult result = Of(
            "period 2; state x = 1, y = 0; let even = mod(t, 2) == 0; "
            + "x(t+1) = if even then 0.5*x else x - 10*y; y(t+1) = if even then 0.3*x else 0",
            byFourier ? FloquetMethod.Fourier : FloquetMethod.Monodromy);

        Close.To(-2.5, result.Multipliers[0].Real, 1e-13);
        Assert.Equal(0, result.Multipliers[1]);
    }

    [Fact]
    public void Events_count_in_the_monodromy_matrix_but_have_no_Fourier_series()
    {
        const string Text = "period 2; state x = 1; x' = x; every 1 : x = x/4";

        Close.To(Math.Exp(2) / 16, Of(Text, FloquetMethod.Monodromy).Ratio, 1e-13);
        Assert.Contains("events", Assert.Throws<ArithmeticException>(() => Of(Text, FloquetMethod.Fourier)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Constant_rates_need_a_declared_period()
    {
        Close.To(Math.Exp(-6), Of("period 3; state x = 1; x' = -2*x", FloquetMethod.Monodromy).Ratio, 1e-13);
        new[] { Assert.Throws<ArithmeticException>(
            () => Of("state x = 1; x' = -2*x", FloquetMethod.Monodromy)).Message }.Says("--cycle");
    }
}
