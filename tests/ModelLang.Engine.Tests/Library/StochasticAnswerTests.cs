using MathNet.Numerics.Distributions;

namespace ModelLang.Engine.Tests.Library;

public class StochasticAnswerTests
{
    [Fact]
    public void Many_runs_of_a_decay_sum_up_to_a_binomial()
    {
        var model = Model.Compile("parameter mu = 1\nstate X = 12\nX -> : mu * X");
        StochasticAnswer answer = model.With("mu", Math.Log(2)).SimulateStochastic(runs: 20_000, times: [0, 1, 4]);

        Assert.Equal([0, 1, 4], answer.Times);
        Assert.Equal((12, 0), (answer.Mean["X"][0], answer.StandardDeviation["X"][0]));
        Assert.Equal(6, answer.Mean["X"][1], 0.05);
        Assert.Equal(Math.Sqrt(3), answer.StandardDeviation["X"][1], 0.04);
        Assert.Equal([3, 5, 6, 7, 9], answer.Quantiles.Values.Select(level => level["X"][1]));
        Assert.Equal(Binomial.PMF(1.0 / 16, 12, 0), answer.Extinct[2], 0.015);
        Assert.Equal(answer.Extinct, answer.Zero["X"]);
        Assert.Throws<InvalidModelException>(() => Model.Compile("state x = 1\nx' = -x").SimulateStochastic());
    }
}
