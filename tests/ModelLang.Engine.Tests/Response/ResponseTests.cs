using System.Numerics;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Response;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Equilibria.Steady;

namespace ModelLang.Engine.Tests.Response;

public class ResponseTests
{
    [Fact]
    public void The_logistic_equation_is_a_low_pass_filter()
    {
        ResponseResult result = Respond("parameter r = 0.5, p = 300\nstate x = 10\nx' = r*x*(1 - x/p)", "x", 0.5);
        Close.To(1, result.MaxGain, 1e-12);
        Close.To(0.5, result.Cutoff!.Value, 1e-12);
        Close.To(-Math.PI / 4, result.Points[0].Phase, 1e-12);
        Assert.Equal("low-pass", result.Filter);
        Assert.NotNull(result.Formula);
    }

    [Fact]
    public void A_sharp_resonance_has_its_peak_and_both_cut_offs()
    {
        const double Z = 0.002;
        ResponseResult result = Respond("parameter p = 1\nstate x = 1, x' = 0\nx'' = p - x - 0.004*x'", "x");
        double width = 2 * Z * Math.Sqrt(1 - (Z * Z));
        Close.To(1 / width, result.MaxGain, 1e-10);
        Close.To(Math.Sqrt(1 - (2 * Z * Z) + width), result.UpperCutoff!.Value, 1e-10);
        Close.To(Math.Sqrt(1 - (2 * Z * Z) - width), result.LowerCutoff!.Value, 1e-10);
    }

    [Fact]
    public void An_output_that_adapts_is_a_high_pass_filter()
    {
        ResponseResult result = Respond("parameter p = 1, q = 3*p\nstate x = 0\nx' = 2*(q - x)\noutput y = q - x", "y");
        Assert.Equal(("high-pass", 3, double.PositiveInfinity), (result.Filter, result.MaxGain, result.Peak));
        Close.To(2, result.Cutoff!.Value, 1e-12);
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.9, 3)]
    public void The_equilibrium_is_the_one_that_the_start_approaches(double start, double rest)
    {
        const string Model = "parameter p = 0, s = 0\nstate x = 1 + 2*s\nx' = p - (x - 1)*(x - 2)*(x - 3)";
        ResponseResult result = ResponseQuestion.Answer(TestModel.Open(Model, ("s", start)), new("p", "x"));
        Close.To(rest, result.Equilibrium[0].Value, 1e-12);
    }

    // The simulated model is the same text with a small sine added to the input.
    [Theory]
    [InlineData(
        "state S = 0.9, I = 0.1, R = 0\nS -> I : INPUT*S*I\nI -> R : 0.4*I\nR -> S : 0.3*R\noutput y = INPUT*S*I")]
    [InlineData("state x = 0.8\nx' = x*(INPUT - x(t - 0.8))\noutput y = x(t - 0.5)")]
    [InlineData("state x = 0.8\nx' = 1 - integral(x(s) for s in t - INPUT .. t)\noutput y = x")]
    [InlineData("state x = 0.8\nx(t+1) = x*exp(0.5*(INPUT - x(t-1)))\noutput y = x")]
    public void The_gain_and_phase_are_those_of_a_simulated_sine(string model)
    {
        const int Samples = 8;
        const double Omega = 2 * Math.PI / Samples, Size = 1e-3;
        ResponsePoint point = Respond("parameter p = 1\n" + model.Replace("INPUT", "p"), "y", Omega).Points[0];
        double[] times = [.. Enumerable.Range(20 * Samples, Samples).Select(t => (double)t)];
        double[] values = TestModel.Open(model.Replace("INPUT", "(1 + 1e-3*sin(pi*t/4))")).Column("y", times);
        Complex simulated = times.Zip(values, (t, y) => y * Complex.Exp(new(0, -Omega * t))).Aggregate(Complex.Add);
        Complex expected = simulated * new Complex(0, 2 / (Samples * Size));
        Near(expected, Complex.FromPolarCoordinates(point.Gain, point.Phase), 1e-4);
    }

    [Fact]
    public void A_negative_steady_gain_has_the_phase_pi() =>
        Assert.Equal(Math.PI, Respond("parameter p = 2\nstate x = 0\nx' = 1 - p*x", "x", 0).Points[0].Phase);

    [Theory]
    [InlineData("state x = 0.2\nx(t+1) = 3.2*p*x*(1 - x)", "approaches no equilibrium")]
    [InlineData("state x = 0\nx' = x*(p - x)", "unstable")]
    [InlineData("state x = 1, y = 1\nx' = -p*x*y\ny' = p*x*y - y", "continuum")]
    [InlineData("state x = 0, y = 1\nx' = y\ny' = p - y^2", "only accumulates")]
    [InlineData("state x = 1, y = 1\nx' = y - x + p - 1\ny' = x - y", "conserved only")]
    public void What_has_no_steady_response_is_refused(string model, string reason) =>
        Assert.Contains(
            reason, Assert.Throws<ArithmeticException>(() => Respond("parameter p = 1\n" + model, "x")).Message);

    [Theory]
    [InlineData("state x = 1\nlet births = p/(1 + x)\nx' = births(t - 1) - x")]
    [InlineData("state x = 1\n-> x : p\nx -> after fixed(2)")]
    public void An_input_that_would_be_delayed_is_refused(string model) => Assert.Equal(
        "ML4033",
        Assert.Throws<ModelException>(() => Respond("parameter p = 1\n" + model, "x")).Diagnostics[0].Rule.Code);

    private static ResponseResult Respond(string model, string output, params double[] omegas) =>
        ResponseQuestion.Answer(TestModel.Open(model), new("p", output) { Frequencies = [.. omegas] });
}
