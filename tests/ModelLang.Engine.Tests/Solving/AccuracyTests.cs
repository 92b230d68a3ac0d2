using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>Every method, alone and in lanes, on every problem with a closed form.</summary>
public sealed class AccuracyTests
{
    public static IEnumerable<object[]> Cases => Problems.All.SelectMany(problem =>
        Enum.GetValues<SolverMethod>()
            .Where(method => !(problem.Value.IsStiff && method == SolverMethod.Explicit))
            .Select(method => new object[] { problem.Key, method }));

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_run_has_six_digits_throughout(string name, SolverMethod method)
    {
        Problem problem = Problems.All[name];
        var subject = Subject.Of(problem.Text);
        var options = new SolverOptions { Method = method, MaxSteps = 30_000 };
        var simulation = new Simulation(subject.Model, subject.Until(problem.End), options);
        for (int row = 1; row <= 17; row++)
        {
            double time = problem.End * row / 17;
            simulation.AdvanceTo(time);
            Close.To(problem.Exact(time), simulation.Read(subject["x"]), 1e-6, problem.Absolute);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Lanes_have_six_digits_and_ignore_their_neighbours(string name, SolverMethod method)
    {
        Problem problem = Problems.All[name];
        var subject = Subject.Of(problem.Text);
        double End(long row) => problem.End * (1 + (row * 5 % 17)) / 17;
        var job = new SweepJob(
            subject.Model,
            Settings.None,
            [ModelLayout.EndSlot],
            (row, values) => values[0] = End(row),
            [new(MeasureKind.Final, subject["x"])])
        {
            Count = 17,
            Lanes = 4,
            Solver = new() { Method = method, MaxSteps = 30_000 },
        };

        var rows = Subject.Rows(job);

        foreach ((int row, (double[] measures, string? failure)) in rows.Index())
        {
            Assert.Null(failure);
            Close.To(problem.Exact(End(row)), measures[0], 1e-6, problem.Absolute);
        }

        Assert.Equal(rows[10].Measures, Subject.Rows(job with { First = 10, Count = 1 })[0].Measures);
        Assert.Equal(MeasuresIn(8), MeasuresIn(16));

        IEnumerable<double> MeasuresIn(int lanes) =>
            Subject.Rows(job with { Lanes = lanes }).SelectMany(row => row.Measures);
    }
}
