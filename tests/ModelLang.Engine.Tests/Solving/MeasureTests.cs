using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;
using static ModelLang.Runtime.Sweeping.MeasureKind;

namespace ModelLang.Engine.Tests.Solving;

public sealed class MeasureTests
{
    private const string Mixed = "parameter k = 1; state x = 1, y = 0; x' = -k*x^2; y' = -k^2*(y - cos(t))";

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Measures_come_from_the_continuous_solution(int lanes)
    {
        var subject = Subject.Of("parameter k = 1; state x = 0; x' = exp(-k*t) - k*x; let wave = sin(40*k*t)");
        double[] rates = [.. Enumerable.Range(1, 11).Select(i => 0.3 * i)];
        SweepJob ofStates = subject.Job(5, "k", rates, (Max, "x"), (ArgMax, "x"), (Integral, "x"), (Min, "x"));
        SweepJob ofLets = subject.Job(5, "k", rates, (Min, "wave"), (Integral, "wave"), (Final, "wave"));

        var rows = Subject.Rows(ofStates with { Lanes = lanes }).Zip(Subject.Rows(ofLets with { Lanes = lanes }));

        foreach ((double k, var (states, lets)) in rates.Zip(rows))
        {
            double[] expected =
            [
                1 / (k * Math.E), 1 / k, (1 - (Math.Exp(-5 * k) * (1 + (5 * k)))) / (k * k), 0,
                -1, (1 - Math.Cos(200 * k)) / (40 * k), Math.Sin(200 * k),
            ];
            double[] actual = [.. states.Measures, .. lets.Measures];
            Assert.All(expected.Zip(actual), pair => Close.To(pair.First, pair.Second, 1e-6, 1e-8));
        }
    }

    [Fact]
    public void Extremes_include_both_sides_of_an_event()
    {
        var subject = Subject.Of("parameter top = 2; state x = 1; x' = x; when x > top : x = 0.5");

        double[] row = Subject.Rows(subject.Job(1.5, "top", [2], (Max, "x"), (Min, "x"), (Integral, "x")))[0].Measures;

        Close.To(2, row[0], 1e-12);
        Assert.Equal(0.5, row[1]);
        Close.To(0.5 + (Math.Exp(1.5) / 4), row[2], 1e-7);
    }

    [Fact]
    public void A_map_is_measured_at_whole_times()
    {
        var subject = Subject.Of("parameter r = 2; state x = 1; x(t+1) = r*x; let twice = 2*x");

        var rows = Subject.Rows(subject.Job(4, "r", [-2, 0.5], (Min, "x"), (ArgMax, "x"), (Integral, "twice")));

        Assert.Equal([-8, 4, -10], rows[0].Measures);
        Assert.Equal([0.0625, 0, 3.75], rows[1].Measures);
    }

    [Theory]
    [InlineData(Final)]
    [InlineData(Integral)]
    internal void A_row_is_the_same_whatever_runs_beside_it(MeasureKind kind)
    {
        double[] rates = [.. Enumerable.Range(0, 200).Select(i => i % 7 == 0 ? -1 : i % 3 == 0 ? 100.0 + i : 0.01 * i)];
        SweepJob job = Subject.Of(Mixed).Job(3, "k", rates, (Final, "x"), (kind, "y")) with { Lanes = 4 };

        var rows = Subject.Rows(job);

        Assert.All(rows.Zip(rates), row =>
        {
            Assert.Equal(row.Second < 0, row.First.Failure is not null);
            Assert.Equal(row.Second < 0 ? double.NaN : 1 / (1 + (3 * row.Second)), row.First.Measures[0], 1e-7);
        });
        Assert.Equal(Text(rows), Text(Subject.Rows(job with { Threads = 3 })));
        Assert.Equal(Text(rows[37..60]), Text(Subject.Rows(job with { First = 37, Count = 23 })));
        Assert.Equal(Text(Subject.Rows(job with { Lanes = 8 })), Text(Subject.Rows(job with { Lanes = 16 })));

        static IEnumerable<string> Text(List<(double[] Measures, string? Failure)> all) =>
            all.Select(row => string.Join(',', row.Measures) + row.Failure);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_endless_sweep_streams_until_it_is_cancelled(int threads)
    {
        using var stop = new CancellationTokenSource();
        SweepJob job = Subject.Of(Mixed).Job(0.1, "k", [], (Final, "x")) with
        {
            Count = 1L << 50,
            Threads = threads,
            Fill = (_, values) => values[0] = 1,
        };

        Assert.Throws<OperationCanceledException>(() => Sweep.Run(job, _ => stop.Cancel(), stop.Token));
    }
}
