using ModelLang.Compiler.Diagnostics;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Language;

/// <summary>expm1, log1p and atan2.</summary>
public class AccurateFunctionTests
{
    [Theory]
    [InlineData("expm1(#)", 1e-300, 1e-300)]
    [InlineData("expm1(#)", -1e-10, -9.9999999995e-11)]
    [InlineData("expm1(#)", 0.25, 0.28402541668774148)]
    [InlineData("expm1(#)", -2000, -1)]
    [InlineData("log1p(#)", 1e-10, 9.9999999995e-11)]
    [InlineData("log1p(#)", -3e-17, -3e-17)]
    [InlineData("log1p(#)", 1, 0.69314718055994531)]
    [InlineData("atan2(#, -1)", -1, -0.75 * Math.PI)]
    [InlineData("atan2(-#, -1)", 0, Math.PI)]
    [InlineData("atan2(#, 0)", 3, Math.PI / 2)]
    public void A_constant_a_parameter_a_state_and_a_loop_give_the_same_digits(string call, double x, double expected)
    {
        string number = FormattableString.Invariant($"({x:R})");
        Workspace model = Model($"parameter p = {number};state s = p;s' = 0;index n = 1..2000;"
            + $"output a = {Of(number)}, b = {Of("p")}, c = {Of("s")};let d[i in n] = {Of($"(i * {number})")}");
        Assert.All(["a", "b", "c", "d[1]"], name => Assert.Equal(1, model.At(name, 0) / expected, 7e-16));

        string Of(string argument) => call.Replace("#", argument, StringComparison.Ordinal);
    }

    [Fact]
    public void The_solver_stops_at_the_jump_of_an_angle() => Close.To(
        8 - (Math.Tau * (4 - Math.PI)),
        Model("state x = 1, y = 0, z = 0;x' = -y;y' = x;z' = atan2(y, x)").At("z", 4),
        1e-5);

    [Theory]
    [InlineData("S -> I : -S * expm1(-b * I);I -> R : -expm1(-g) * I")]
    [InlineData("S(t+1) = S * exp(-b * I);I(t+1) = I - S * expm1(-b * I) + expm1(-g) * I;R(t+1) = R - expm1(-g) * I")]
    public void A_chance_written_with_expm1_is_a_gain(string dynamics) => Close.To(
        0.2 / (1 - Math.Exp(-0.1)),
        R0Of($"time discrete;parameter b = 0.002, g = 0.1;state S = 100, I = 0, R = 0;infected I;{dynamics}").R0,
        1e-12);

    [Fact]
    public void A_rate_written_with_log1p_keeps_its_digits_in_R0() => Close.To(
        3,
        R0Of("parameter p = 3e-15, q = 1e-15;state S = 1, I = 0;infected I;"
            + "S -> I : -log1p(-p) * S * I;I -> : -log1p(-q) * I").R0,
        1e-12);

    [Theory]
    [InlineData(1e-200)]
    [InlineData(3)]
    public void An_angle_has_its_slope_at_any_scale(double size) => Close.To(
        0.5,
        R0Of("parameter c = 1;state I = 0;infected I;I' = new(atan2(c * I, 2 * c)) - I", ("c", size)).R0,
        1e-14);

    [Fact]
    public void A_model_may_keep_these_names_for_itself() => Assert.Equal(
        11, Model("function expm1(x) = 2 * x;parameter log1p = 4;state atan2 = 3;atan2' = 0;"
            + "output y = expm1(log1p) + atan2").At("y", 0));

    [Fact]
    public void The_sides_of_an_angle_need_one_unit() => Assert.Throws<ModelException>(
        () => Model("parameter a {m} = 1, b {s} = 1;output y = atan2(a, b)").Declared);
}
