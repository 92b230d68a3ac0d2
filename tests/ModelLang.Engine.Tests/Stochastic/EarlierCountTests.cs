using ModelLang.Compiler.Diagnostics;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

/// <summary>Outputs that read the past of a stochastic run.</summary>
public class EarlierCountTests
{
    private const string Arrivals = "state n = 0\n-> n : 4\n";

    [Theory]
    [InlineData("output y = n - n(t - 3)", 12)]
    [InlineData("output y = n(t / 4)", 20)]
    [InlineData("history n = 0\noutput y = n - n(t - 30)", 80)]
    [InlineData("time discrete\noutput y = n(t - 1) - n(t - 4)", 12)]
    public void Arrivals_in_a_window_are_Poisson(string output, double mean) =>
        Chance.IsPoisson(mean, Chance.Sample(Arrivals + output, 3000, 20, "final(y)")[0]);

    [Fact]
    public void An_integral_covers_every_jump()
    {
        double[][] runs = Chance.Sample(
            Arrivals + "output y = integral(n(s) for s in 0..t)", 20, 20, "final(y)", "integral(n)");
        Assert.All(runs[0].Zip(runs[1]), pair => Assert.Equal(pair.Second, pair.First, 1e-7));
    }

    [Fact]
    public void A_leap_keeps_the_mean()
    {
        Workspace model = TestModel.Open("parameter copy = 0\nstate n = 1e6\n-> n : 4e3\noutput y = n - n(t - 3)");
        Chance.HasMean(12e3, Chance.Sample(model, new JumpOptions { Leap = 0.03 }, 300, 20, "final(y)")[0]);
    }

    [Fact]
    public void An_output_that_a_flow_reads_is_still_refused() => Assert.Throws<ModelException>(
        () => Chance.Many(Arrivals + "output y = n(t - 1)\nlet z = 2 * y\n-> n : z", 2, 1));
}
