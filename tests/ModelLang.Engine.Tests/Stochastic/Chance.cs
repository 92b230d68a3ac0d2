using MathNet.Numerics.Distributions;
using ModelLang.Engine.Stochastic;
using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

/// <summary>Seeded samples, and tests of them that a right sampler fails about once in ten thousand seeds.</summary>
internal static class Chance
{
    private const double Level = 1e-4, Errors = 4;

    public static RowReader One(Workspace workspace, RunRequest request, JumpOptions? options = null) =>
        new StochasticRuns(workspace, request, options ?? new(), [], default).First();

    public static EnsembleResult Many(string text, long runs, double time, double? leap = null) =>
        new StochasticRuns(
            TestModel.Open(text), new() { Times = [time] }, new() { Runs = runs, Leap = leap }, [], default)
            .Summarise(StochasticRuns.DefaultLevels, threads: 2);

    /// <summary>For each measure, its value in each run.</summary>
    public static double[][] Sample(string text, int runs, double end, params string[] measures) =>
        Sample(TestModel.Open(text + "\nparameter copy = 0"), new JumpOptions(), runs, end, measures);

    public static double[][] Sample(
        Workspace workspace, JumpOptions options, int runs, double end, params string[] measures)
    {
        var points = new SweepPoints([SweepAxis.Range("copy", 1, runs, runs)]);
        var request = new SweepRequest(points, [.. measures], new RunRequest { To = end }) { Threads = 2 };
        var sweep = new StochasticSweep(workspace, request, options, default);
        var rows = new List<double[]>();
        sweep.Run(0, runs, _ => { }, Keep, default);
        return [.. Enumerable.Range(1, sweep.Columns.Count - 1)
            .Select(column => rows.Select(row => row[column]).ToArray())];

        void Keep(SweepRows block)
        {
            for (int i = 0; i < block.Count; i++)
            {
                Assert.Null(block.Failure(i));
                rows.Add(new double[sweep.Columns.Count]);
                block.Read(i, rows[^1]);
            }
        }
    }

    /// <summary>Pearson's test, with neighbouring values pooled until each class expects twenty.</summary>
    public static void Follows(Func<int, double> probability, double[] sample)
    {
        Assert.All(sample, value => Assert.True(value >= 0 && double.IsInteger(value)));
        var counts = sample.CountBy(value => (int)value).ToDictionary();
        double statistic = 0, expected = 0, seen = 0, expectedLeft = sample.Length, seenLeft = sample.Length;
        int freedom = 0;
        for (int k = 0; expectedLeft - expected - (sample.Length * probability(k)) >= 20; k++)
        {
            (expected, seen) = (expected + (sample.Length * probability(k)), seen + counts.GetValueOrDefault(k));
            if (expected >= 20)
            {
                statistic += Math.Pow(seen - expected, 2) / expected;
                (expectedLeft, seenLeft, expected, seen) = (expectedLeft - expected, seenLeft - seen, 0, 0);
                freedom++;
            }
        }

        statistic += Math.Pow(seenLeft - expectedLeft, 2) / expectedLeft;
        Assert.True(
            ChiSquared.CDF(freedom, statistic) < 1 - Level, $"χ² = {statistic} with {freedom} degrees of freedom");
    }

    public static void IsPoisson(double mean, double[] sample) => Follows(k => Poisson.PMF(mean, k), sample);

    public static void IsBinomial(int trials, double p, double[] sample) =>
        Follows(k => Binomial.PMF(p, trials, k), sample);

    public static void HasMean(double mean, double[] sample)
    {
        double average = sample.Average();
        double error = Math.Sqrt(sample.Sum(value => Math.Pow(value - average, 2))) / sample.Length;
        Assert.InRange(average, mean - (Errors * error), mean + (Errors * error));
    }

    public static void HasMoments(double mean, double variance, double[] sample)
    {
        HasMean(mean, sample);
        HasMean(variance, [.. sample.Select(value => Math.Pow(value - mean, 2))]);
    }
}
