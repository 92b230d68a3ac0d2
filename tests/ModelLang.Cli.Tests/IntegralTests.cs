using System.Text.Json;
using MathNet.Numerics;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>Integrals over the past whose integrands are narrow, broken or singular.</summary>
public sealed class IntegralTests : IDisposable
{
    private const string Box = "if t > 12.3 and t < 12.301 then 1000 else 0";
    private const string Peak = "exp(-((t - 12.3) / 0.003)^2) / (0.003 * sqrt(pi))";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Box, "dose(s) for s in t - 5 .. t")]
    [InlineData(Box, "dose(t - a) for a in 1 .. 6")]
    [InlineData(Peak, "dose(s) for s in t - 5 .. t")]
    [InlineData(Peak, "dose(s) for s in t - 6 .. t - 1")]
    [InlineData("50 * pulse(t, 7, 0.01, 14)", "dose(t - a) for a in 1 .. 6")]
    [InlineData("series(\"dose.csv\", \"dose\")", "dose(t - a) for a in 1 .. 6")]
    public void A_short_dose_counts_for_as_long_as_it_is_in_range(string dose, string integral)
    {
        folder.Write("dose.csv", "t,dose\n-10,0\n19.99,0\n20,100\n20.01,0\n50,0\n");
        string model = $"import forcing; state x = 0; let dose = {dose}; x' = integral({integral})";
        Close.To(5, Ask("run", model, "--times", "30").Rows[0][1], 1e-6);
    }

    [Theory]
    [InlineData("w(a) * x(t - a)")]
    [InlineData("sum(w(a) * x(t - a) * j / 3 for j in 1..2)")]
    public void A_narrow_kernel_that_is_zero_at_both_ends_keeps_its_area(string integrand)
    {
        string model = "state x = 1; function w(a) = if a > 3 and a < 3.1 then 10 else 0; "
            + $"x' = 3 * integral({integrand} for a in 0 .. 10) - x - x^2";
        Close.To(2, Ask("run", model, "--times", "200").Rows[0][1], 1e-6);
    }

    [Fact]
    public void The_edges_of_a_box_kernel_move_R0()
    {
        JsonElement result = R0("parameter lo = 3, hi = 7.3", "(if a > lo and a < hi then 0.3 else 0)").Json;
        Close.To(12.9, result.NumberAt("r0"), 1e-12);
        Close.To(7.3 / 4.3, result.NumberAt("elasticity", "hi"), 1e-8);
        Close.To(-3 / 4.3, result.NumberAt("elasticity", "lo"), 1e-8);
    }

    [Fact]
    public void A_kernel_from_a_table_has_the_area_of_its_trapezoids()
    {
        folder.Write("kernel.csv", "a,w\n0,0\n1,0.1\n2.2,0.5\n3,0.3\n7,0\n40,0\n");
        Close.To(13.3, R0("let w = series(\"kernel.csv\", \"w\")", "w(a)").Json.NumberAt("r0"), 1e-12);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.7)]
    [InlineData(1.3)]
    [InlineData(2.3)]
    public void A_gamma_kernel_of_any_shape_has_its_area(double shape) => Close.To(
        10 * SpecialFunctions.Gamma(shape),
        R0(FormattableString.Invariant($"parameter k = {shape}"), "a^(k - 1) * exp(-a)").Json.NumberAt("r0"),
        1e-8);

    [Fact]
    public void A_kernel_too_singular_to_integrate_is_refused()
    {
        Outcome outcome = R0("parameter k = 0.02", "a^(k - 1) * exp(-a)");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("nine digits", outcome.Error, StringComparison.Ordinal);
    }

    private Outcome R0(string declarations, string kernel) => Ask(
        "r0",
        $"{declarations}; state S = 1, I = 0; infected I; I -> : 0.1 * I; "
            + $"S -> I : S * integral({kernel} * I(t - a) for a in 0 .. 40)",
        "--json");

    private Outcome Ask(string command, string model, params string[] flags) =>
        Tool.Run([command, folder.Write("past.model", model.Replace("; ", "\n", StringComparison.Ordinal)), .. flags]);
}
