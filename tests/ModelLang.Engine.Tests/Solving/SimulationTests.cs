using ModelLang.Runtime.Solving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

public sealed class SimulationTests
{
    [Theory]
    [InlineData("state x = 0; x' = 0*x; at 0.1 + 0.2 : x = x + 1; at 0.3 : x = 3*x", 0.3, 3)]
    [InlineData("state x = 0; x' = 0*x; when t >= 2 : x = x + 1; when t > 2 : x = x + 10", 2, 1)]
    [InlineData("state x = 0; x' = 0*x; when t >= 2 : x = x + 1; when t > 2 : x = x + 10", 2.5, 11)]
    [InlineData("state x = 1; x' = 0*x; when x == 2 : x = 5; at 1 : x = 2; at 1 : x = 2*x", 1, 10)]
    [InlineData("state x = 0; x' = 0*x; every 0.1 from -1 : x = x + 1", 1, 11)]
    [InlineData("state x = 1; x(t+1) = 2*x; when x > 10 : x = 1; at 6 : x = x + 1", 7, 10)]
    [InlineData("output x = 3*t", 7, 21)]
    [InlineData("state y = 5; y' = 0*y; output x = y(t - 1) + (if t < 0 then 0 else y)", 1, 10)]
    public void Values_at_an_instant_are_exact(string text, double time, double expected) =>
        Assert.Equal(expected, Subject.Of(text).Final("x", time));

    [Theory]
    [InlineData("doses")]
    [InlineData("sawtooth")]
    [InlineData("delay")]
    public void A_run_goes_on_beyond_its_end_and_restarts_afresh(string name)
    {
        Problem problem = Problems.All[name];
        var subject = Subject.Of(problem.Text);
        var run = new Simulation(subject.Model, subject.Until(2), new());
        run.AdvanceTo(4);
        run.AdvanceTo(problem.End);
        Close.To(problem.Exact(problem.End), run.State[0], 1e-6);

        run.Restart(subject.Until(problem.End));
        run.AdvanceTo(problem.End);

        Simulation fresh = subject.Run(problem.End);
        Assert.Equal((fresh.State[0], fresh.Statistics), (run.State[0], run.Statistics));
    }

    [Theory]
    [InlineData("spring", SolverMethod.Explicit)]
    [InlineData("spring", SolverMethod.Stiff)]
    [InlineData("delay", SolverMethod.Explicit)]
    [InlineData("swinging delay", SolverMethod.Explicit)]
    public void Steps_allocate_nothing_and_history_stays_bounded(string name, SolverMethod method)
    {
        var subject = Subject.Of(Problems.All[name].Text);
        var run = new Simulation(subject.Model, subject.Until(900), new() { Method = method });
        run.AdvanceTo(100);
        long before = GC.GetAllocatedBytesForCurrentThread();

        run.AdvanceTo(900);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [InlineData(SolverMethod.Explicit)]
    [InlineData(SolverMethod.Stiff)]
    public void The_work_grows_as_for_order_five(SolverMethod method)
    {
        Problem problem = Problems.All["tiny beside huge"];
        Simulation At(double tolerance) =>
            Subject.Of(problem.Text).Run(problem.End, new() { Method = method, RelativeTolerance = tolerance });

        Simulation loose = At(1e-7), tight = At(1e-12);

        Close.To(problem.Exact(problem.End), tight.State[0], 1e-10);
        Assert.InRange(tight.Statistics.Steps / (double)loose.Statistics.Steps, 6, 13);
    }

    /// <summary>Work is pinned apart from accuracy, to 10%, so that a change in either shows on its own.</summary>
    [Theory]
    [InlineData("logistic", SolverMethod.Explicit, 75, 451)]
    [InlineData("logistic", SolverMethod.Stiff, 89, 809)]
    [InlineData("deep trough", SolverMethod.Auto, 1483, 8911)]
    [InlineData("forced and stiff", SolverMethod.Auto, 195, 2168)]
    [InlineData("short pulse", SolverMethod.Auto, 48, 309)]
    [InlineData("state threshold", SolverMethod.Auto, 55, 369)]
    [InlineData("delay", SolverMethod.Auto, 37, 237)]
    [InlineData("minute delay", SolverMethod.Auto, 101, 1184)]
    [InlineData("distributed delay", SolverMethod.Stiff, 55, 2023)]
    public void Step_counts_are_as_recorded(string name, SolverMethod method, int steps, int calls)
    {
        Problem problem = Problems.All[name];

        SolverStatistics work = Subject.Of(problem.Text).Run(problem.End, new() { Method = method }).Statistics;

        Close.To(steps, work.Steps, 0.1);
        Close.To(calls, work.RhsCalls, 0.1);
    }
}
