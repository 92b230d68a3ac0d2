using System.Runtime.InteropServices;
using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.LinearAlgebra;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fuzzing;

public class RandomModelTests
{
    private const double Time = 2, Parameter = 0.8;

    [Fact]
    public void Rates_slopes_and_lanes_agree_with_the_text()
    {
        int unrolled = 0, looped = 0, swept = 0;
        Fuzz.Run(6, random => new RandomModel(random), model =>
        {
            Workspace workspace = TestModel.Open(model.Text);
            var random = new Random(1);
            var point = new Point(Time, Parameter, Vector(random, model.StateCount));
            var compiled = new Linearization(workspace.Runner, workspace.Settings);
            double[] result = new double[model.StateCount], direction = Vector(random, model.StateCount);

            compiled.Evaluate(KernelMethod.Rates, Time, point.Y, result);
            AssertClose("dual rates", model.Rates(point), result, 1e-11);
            compiled.Derivative(KernelMethod.Rates, Time, point.Y, direction, result);
            AssertClose("dual slope", Slope(model, point, direction), result, 1e-6);
            AssertScalarKernel(workspace, model, point, direction);
            AssertSparseJacobian(workspace, model, point, direction);
            swept += AssertLanes(workspace, model);
            _ = workspace.Runner.Layout.JacobianEntries is null ? looped++ : unrolled++;
        });
        Assert.True(unrolled > 0 && looped > 0 && swept > unrolled + looped, $"{unrolled}, {looped}, {swept}");
    }

    private static double[] Vector(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 0.5)];

    private static double[] Slope(RandomModel model, Point point, double[] direction)
    {
        double step = 1e-7 / direction.Max(Math.Abs);
        double[] Moved(double by) =>
            model.Rates(point with { Y = [.. point.Y.Zip(direction, (y, dy) => y + (by * dy))] });
        return [.. Moved(step).Zip(Moved(-step), (ahead, behind) => (ahead - behind) / (2 * step))];
    }

    private static unsafe void AssertScalarKernel(
        Workspace workspace, RandomModel model, Point point, double[] direction)
    {
        var kernel = new PreparedKernel<Scalar>(workspace.Runner, workspace.Settings);
        Span<Scalar> state = MemoryMarshal.Cast<double, Scalar>(point.Y.AsSpan());
        double[] rates = new double[model.StateCount], slope = new double[model.StateCount];
        kernel.Evaluate(KernelMethod.Rates, Scalar.Of(Time), state, MemoryMarshal.Cast<double, Scalar>(rates.AsSpan()));
        AssertClose("rates", model.Rates(point), rates, 1e-11);
        if (workspace.Runner.Layout.JacobianEntries is { } entries)
        {
            var partials = new Scalar[entries.Length / 2];
            fixed (Scalar* y = state, p = kernel.Frame, result = partials)
            {
                kernel.Kernel.Jacobian(Scalar.Of(Time), y, p, result);
            }

            for (int i = 0; i < partials.Length; i++)
            {
                slope[entries[2 * i]] += partials[i].Value * direction[entries[(2 * i) + 1]];
            }

            AssertClose("symbolic slope", Slope(model, point, direction), slope, 1e-6);
        }
    }

    private static void AssertSparseJacobian(Workspace workspace, RandomModel model, Point point, double[] right)
    {
        const double Shift = 7.3;
        var jacobian = new SparseJacobian(workspace.Runner);
        jacobian.Prepare(new Linearization(workspace.Runner, workspace.Settings).Frame);
        jacobian.Evaluate(Time, [.. point.Y.Reverse()]);
        jacobian.Evaluate(Time, point.Y);
        Assert.True(jacobian.Factor(Shift));
        double[] solution = [.. right];
        jacobian.Solve(solution);
        AssertClose(
            "sparse slope", Slope(model, point, solution), [.. solution.Zip(right, (x, b) => (Shift * x) - b)], 1e-6);
    }

    /// <returns>How many runs were compared. One that chatters about a switch has no result to compare.</returns>
    private static int AssertLanes(Workspace workspace, RandomModel model)
    {
        var run = new RunRequest
        {
            Times = [model.IsDiscrete ? 3 : 0.05],
            Solver = new() { MaxSteps = 3000, RelativeTolerance = 1e-9 }
        };
        var points = new SweepPoints([SweepAxis.Range("a", 0.51, 1.37, 9)]);
        var sweep = new ModelSweep(workspace, new SweepRequest(points, [], run) { Threads = 1 });
        Quantity[] columns = workspace.Names.Columns([]);
        int compared = 0;
        double[] row = new double[sweep.Columns.Count];
        sweep.Run(0, points.Count, _ => { }, Compare, CancellationToken.None);
        return compared;

        void Compare(SweepRows rows)
        {
            for (int i = 0; i < rows.Count; i++)
            {
                rows.Read(i, row);
                Settings settings = workspace.Settings.With(workspace.Names.Settable("a").Single().Slot, row[0]);
                try
                {
                    var single = new Simulation(workspace.Runner, run.Over(settings), run.Solver);
                    var grid = TimeGrid.Of(workspace.Runner, settings, run);
                    Trajectory alone = new RowReader(single, grid, columns).Collect();
                    AssertClose(
                        $"lane {i} {rows.Failure(i)}", [.. alone.Columns.Select(column => column[0])], row[1..], 1e-6);
                    compared++;
                }
                catch (SolverException)
                {
                    Assert.NotNull(rows.Failure(i));
                }
            }
        }
    }

    private static void AssertClose(string what, double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        double allowed = tolerance * (1 + expected.Max(Math.Abs));
        foreach ((int i, double value) in expected.Index())
        {
            Assert.True(
                Math.Abs(actual[i] - value) <= allowed, $"{what}, state {i}: expected {value}, got {actual[i]}");
        }
    }
}
