using MathNet.Numerics;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Solving;

public class SingularKernelTests
{
    private static readonly double[] Shapes = [0.05, 0.3, 0.5, 0.9, 2.5];

    [Theory]
    [InlineData("(t - s)^(k - 1) * x(s) for s in t - 4 .. t")]
    [InlineData("(t - s)^(k - 1) * x(s) for s in t - 4 .. t - least")]
    [InlineData("a^(k - 1) * x(t - a) for a in 0 .. 4")]
    [InlineData("(-a)^(k - 1) * x(t + a) for a in -4 .. 0")]
    [InlineData("(4 - a)^(k - 1) * x(t - 4 + a) for a in 0 .. 4")]
    [InlineData("(s - t + 4)^(k - 1) * x(2 * t - 4 - s) for s in t - 4 .. t")]
    public void A_gamma_kernel_at_either_end(string integral) => Assert.All(Shapes, k => Close.To(
        SpecialFunctions.GammaLowerIncomplete(k, 4) * (Math.Exp(2) - 1),
        Model($"parameter k = 1, least = 0;state x = 1, y = 0;history x = exp(t);x' = x;y' = integral({integral})",
            ("k", k)).At("y", 2),
        1e-5));

    [Fact]
    public void A_beta_kernel_at_both_ends() => Assert.All(Shapes, k => Close.To(
        SpecialFunctions.Beta(k, 0.2),
        Model("parameter k = 1;output y = integral((t - s)^(k - 1) * (s - t + 1)^-0.8 for s in t - 1 .. t)", ("k", k))
            .At("y", 1000),
        1e-6));

    [Fact]
    public void R0_with_a_Weibull_kernel() => Assert.All([0.1, 0.5, 2.5], k => Close.To(
        2 * (1 - Math.Exp(-Math.Pow(3, k))),
        R0Of("parameter k = 1;state I = 0;infected I;function w(a) = k / 2 * (a / 2)^(k - 1) * exp(-(a / 2)^k);"
            + "I' = new(2 * integral(w(t - s) * I(s) for s in t - 6 .. t)) - I", ("k", k)).R0,
        1e-6));

    [Fact]
    public void A_kernel_with_no_integral_gives_no_number() => Assert.Throws<SolverException>(() =>
        Model("state x = 1;x' = -integral((t - s)^-1.01 * x(s) for s in t - 1 .. t)").At("x", 1));
}
