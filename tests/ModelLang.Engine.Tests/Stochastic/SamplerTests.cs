using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

public class SamplerTests
{
    private RandomStream random = new(1, 2, 3);

    [Fact]
    public void Waiting_times_are_exponential_into_the_tail() => Chance.Follows(
        k => Math.Exp(-k / 20.0) - Math.Exp(-(k + 1) / 20.0),
            Draw(1_000_000, () => Math.Floor(20 * random.Exponential())));

    [Theory]
    [InlineData(0.3), InlineData(9.9), InlineData(10), InlineData(37.5), InlineData(5000)]
    public void Poisson_counts_have_their_distribution(double mean) =>
        Chance.IsPoisson(mean, Draw(200_000, () => random.Poisson(mean)));

    [Theory]
    [InlineData(1, 0.3), InlineData(19, 0.5), InlineData(20, 0.5), InlineData(100, 0.97), InlineData(3000, 0.2)]
    public void Binomial_counts_have_their_distribution(int trials, double p) =>
        Chance.IsBinomial(trials, p, Draw(200_000, () => random.Binomial(trials, p)));

    [Fact]
    public void Huge_counts_keep_their_spread()
    {
        Chance.HasMoments(0, 1e15, Draw(100_000, () => random.Poisson(1e15) - 1e15));
        Chance.HasMoments(0, 1.875e14, Draw(100_000, () => random.Binomial(1e15, 0.25) - 2.5e14));
        Chance.IsPoisson(0.1, Draw(100_000, () => random.Binomial(1e15, 1e-16)));
    }

    [Fact]
    public void Neighbouring_streams_are_unrelated() => Chance.HasMean(0.25, [.. Enumerable.Range(0, 100_000)
        .Select(i => new RandomStream(1, 0, i).Uniform() * new RandomStream(1, 0, i + 1).Uniform())]);

    [Fact]
    public void Quantiles_are_exact_while_few_values_are_distinct()
    {
        double[] sample = Draw(10_000, () => random.Poisson(300));
        Distribution summary = Summarise(sample);
        Array.Sort(sample);
        Assert.True(summary.IsExact);
        Assert.Equal(
            [sample[0], sample[249], sample[4999], sample[^1]], new[] { 0, 0.025, 0.5, 1 }.Select(summary.Quantile));
        Assert.Equal(sample.Average(), summary.Mean);
    }

    [Fact]
    public void Merged_quantiles_keep_their_rank_at_every_scale()
    {
        double[] sample = Draw(300_000, () => random.Uniform() < 0.2 ? 0 : Math.Exp(30 * random.Uniform()));
        Distribution summary = Summarise(sample);
        Assert.False(summary.IsExact);
        Assert.Equal(0, summary.Quantile(0.19));
        foreach (double level in new[] { 0.25, 0.5, 0.75, 0.975 })
        {
            double quantile = summary.Quantile(level);
            Assert.Equal(level, sample.Count(value => value <= quantile) / (double)sample.Length, 0.001);
        }
    }

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    private static Distribution Summarise(double[] sample)
    {
        var summary = new Distribution(2048);
        foreach (double[] batch in sample.Chunk(2048))
        {
            summary.Add(batch, []);
        }

        return summary;
    }
}
