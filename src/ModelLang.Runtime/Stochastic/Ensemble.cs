using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// The distribution of each column at each time over many runs. Runs are summed up in batches whose size depends
/// on the table alone, so the threads change nothing, and memory does not grow with the runs.
/// </summary>
internal sealed class Ensemble
{
    private const long MostCells = 1_000_000, BatchValues = 8_000_000, KeptValues = 16_000_000;

    private readonly Quantity[] columns;
    private readonly Distribution[] cells;
    private readonly long[] extinct;
    private readonly int batchSize;

    public Ensemble(TimeGrid grid, Quantity[] columns)
    {
        long count = Math.Max(grid.Count * columns.Length, 1);
        if (count > MostCells)
        {
            throw new UsageException(FormattableString.Invariant(
                $"many runs can sum up {MostCells:N0} rows times columns, not {count:N0}; ask for fewer of either"));
        }

        (this.columns, Times) = (columns, [.. grid.Times]);
        Capacity = (int)Math.Clamp(KeptValues / count, 64, 2048);
        batchSize = (int)Math.Clamp(BatchValues / count, 32, 2048);
        cells = [.. Enumerable.Range(0, Times.Length * columns.Length).Select(_ => new Distribution(Capacity))];
        extinct = new long[Times.Length];
    }

    public double[] Times { get; }

    /// <summary>Up to how many distinct values the quantiles are exact.</summary>
    public int Capacity { get; }

    /// <summary>For each time, how many runs were extinct.</summary>
    public IReadOnlyList<long> Extinct => extinct;

    public IEnumerable<Distribution> Column(int column) =>
        Enumerable.Range(0, Times.Length).Select(row => cells[(row * columns.Length) + column]);

    public void Run(
        JumpModel model,
        Settings settings,
        JumpOptions options,
        int threads,
        Action<long>? progress,
        CancellationToken cancellation)
    {
        var runners = new Crew<JumpRun>(threads, () =>
        {
            var run = new JumpRun(model, options, null, cancellation);
            run.Load(settings);
            return run;
        });
        var counters = new Crew<Counter>(threads, () => new Counter(new double[batchSize], []));
        double[] values = new double[Math.Min(batchSize, options.Runs) * cells.Length];
        bool[] ended = new bool[Math.Min(batchSize, options.Runs) * Times.Length];
        for (long first = 0; first < options.Runs; first += batchSize)
        {
            int count = (int)Math.Min(batchSize, options.Runs - first);
            runners.Run(count, (runner, i) => Record(
                runner, first + i, values.AsSpan(i * cells.Length), ended.AsSpan(i * Times.Length)));
            counters.Run(cells.Length, (counter, cell) =>
            {
                for (int i = 0; i < count; i++)
                {
                    counter.Values[i] = values[(i * cells.Length) + cell];
                }

                cells[cell].Add(counter.Values.AsSpan(0, count), counter.Merged);
            });
            for (int i = 0; i < count * Times.Length; i++)
            {
                extinct[i % Times.Length] += ended[i] ? 1 : 0;
            }

            progress?.Invoke(first + count);
        }
    }

    private void Record(JumpRun run, long number, Span<double> values, Span<bool> ended)
    {
        try
        {
            run.Start(0, number);
            for (int row = 0, cell = 0; row < Times.Length; row++)
            {
                run.AdvanceTo(Times[row]);
                ended[row] = run.IsExtinct;
                foreach (Quantity column in columns)
                {
                    values[cell++] = run.Read(column);
                }
            }
        }
        catch (SolverException failure) when (failure.Cause != SolverFailure.BadSetting)
        {
            // Leaving the run out would bias every number.
            throw JumpFailures.InRun(number, failure);
        }
    }

    private sealed record Counter(double[] Values, List<(double, long)> Merged);
}
