using System.Buffers;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;
using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Stochastic;

/// <summary>
/// Stochastic runs for each point of a grid. A run's random numbers follow from the seed and from its row and
/// number, and runs are summed up in order, so threads and shards change no digit.
/// </summary>
internal sealed class StochasticSweep : ISweep
{
    private const int RunsPerThread = 512, MostValues = 1 << 22;

    private readonly JumpModel model;
    private readonly JumpOptions options;
    private readonly SweepRequest request;
    private readonly Settings settings, r0Settings;
    private readonly VariedSlots varied, r0Varied;
    private readonly StochasticMeasures measures;
    private readonly R0Measure? r0;

    public StochasticSweep(
        Workspace workspace, SweepRequest request, JumpOptions options, CancellationToken cancellation)
    {
        Workspace written = workspace;
        workspace = written.Counted();
        varied = new VariedSlots(request.Points, workspace.Names);
        (r0Varied, r0Settings) = (new VariedSlots(request.Points, written.Names), request.Run.Over(written.Settings));
        measures = new StochasticMeasures(workspace, request.Measures, options.Runs);
        model = StochasticRuns.Compile(workspace, options, cancellation);
        r0 = measures.HasR0 ? new R0Measure(written) : null;
        _ = TimeGrid.Of(model.Model, workspace.Settings, request.Run);
        (this.request, settings) = (request, request.Run.Over(workspace.Settings));
        this.options = measures.NeedRuns ? options : options with { Runs = 1 };
        Columns = [.. request.Points.Names, .. measures.Names];
    }

    public IReadOnlyList<string> Columns { get; }

    public IEnumerable<string> Warnings => r0?.Warnings ?? [];

    private int Width => measures.OfPath.Length + 1;

    public void Run(
        long first, long count, Action<SweepRows> format, Action<SweepRows> consume, CancellationToken cancellation)
    {
        var crew = new Crew<Worker>(request.Threads, () => new Worker(this, cancellation));
        int batchSize = Math.Max(Math.Min(RunsPerThread * request.Threads, MostValues / Width), request.Threads);
        double[] results = new double[batchSize * Width];
        using IEnumerator<(Point Point, long Run)> tasks = Tasks(first, count).GetEnumerator();
        var batch = new List<(Point Point, long Run)>();
        do
        {
            batch.Clear();
            while (batch.Count < batchSize && tasks.MoveNext())
            {
                batch.Add(tasks.Current);
            }

            crew.Run(batch.Count, (worker, i) =>
                worker.Do(batch[i].Point, batch[i].Run, results.AsSpan(i * Width, Width)));
            foreach ((int i, (Point point, _)) in batch.Index())
            {
                for (int k = 0; k < Width; k++)
                {
                    point.Sums[k].Add(results[(i * Width) + k]);
                }
            }

            if (batch.Where(task => task.Run == options.Runs - 1).Select(task => task.Point).ToArray() is [_, ..] done)
            {
                SweepRows rows = new(
                    done[0].Row,
                    done.Length,
                    (i, row) => Write(done[i], row),
                    i => Failure(done[i]),
                    new ArrayBufferWriter<byte>());
                format(rows);
                consume(rows);
            }
        }
        while (batch.Count > 0);
    }

    private IEnumerable<(Point, long)> Tasks(long first, long count)
    {
        for (long row = first; row < first + count; row++)
        {
            var point = new Point(row, new double[varied.Slots.Length], new Moments[Width]);
            varied.Fill(row, point.Values);
            for (long run = 0; run < options.Runs; run++)
            {
                yield return (point, run);
            }
        }
    }

    private void Write(Point point, Span<double> row)
    {
        int names = request.Points.Names.Length;
        point.Values.AsSpan(0, names).CopyTo(row);
        measures.Write(point.Sums, point.R0, row[names..]);
    }

    private string? Failure(Point point) => point.Failure is not SolverException failure ? point.WhyNoR0
        : options.Runs > 1 && failure.Cause != SolverFailure.BadSetting
            ? JumpFailures.InRun(point.FailedRun, failure).Message
        : failure.Message;

    /// <summary>A row while its runs are being made.</summary>
    private sealed class Point(long row, double[] values, Moments[] sums)
    {
        private long failedRun = long.MaxValue;

        public long Row => row;

        public double[] Values => values;

        public Moments[] Sums => sums;

        public double R0 { get; set; } = double.NaN;

        public string? WhyNoR0 { get; set; }

        /// <summary>The first run that failed. It empties the row, so later ones need not be made.</summary>
        public long FailedRun => Volatile.Read(ref failedRun);

        public SolverException? Failure { get; private set; }

        public void Fail(long run, SolverException failure)
        {
            lock (sums)
            {
                (failedRun, Failure) = run < failedRun ? (run, failure) : (failedRun, Failure);
            }
        }
    }

    private sealed class Worker
    {
        private readonly StochasticSweep sweep;
        private readonly PathGauges gauges;
        private readonly JumpRun run;
        private readonly CancellationToken cancellation;
        private Point? loaded;

        public Worker(StochasticSweep sweep, CancellationToken cancellation)
        {
            (this.sweep, this.cancellation) = (sweep, cancellation);
            gauges = new PathGauges(sweep.measures.OfPath);
            run = new JumpRun(sweep.model, sweep.options, gauges, cancellation);
        }

        public void Do(Point point, long number, Span<double> results)
        {
            results.Fill(double.NaN);
            if (number == 0 && sweep.r0 is R0Measure measure)
            {
                FindR0(point, measure);
            }

            if (number < point.FailedRun && sweep.measures.NeedRuns)
            {
                Simulate(point, number, results);
            }
        }

        private void Simulate(Point point, long number, Span<double> results)
        {
            try
            {
                if (loaded != point)
                {
                    run.Load(sweep.varied.Over(sweep.settings, point.Values));
                    loaded = point;
                }

                run.Start(point.Row, number);
                run.AdvanceTo(run.End);
                for (int i = 0; i < results.Length - 1; i++)
                {
                    results[i] = gauges.Result(run, i);
                }

                results[^1] = run.IsExtinct ? 1 : 0;
            }
            catch (SolverException failure)
            {
                point.Fail(number, failure);
            }
        }

        private void FindR0(Point point, R0Measure measure)
        {
            try
            {
                point.R0 = measure.At(sweep.r0Varied.Over(sweep.r0Settings, point.Values), cancellation);
            }
            catch (Exception problem) when (problem is ModelException or ArithmeticException)
            {
                point.WhyNoR0 = problem.Message;
            }
        }
    }
}
