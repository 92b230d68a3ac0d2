using ModelLang.Engine.Running;
using ModelLang.Engine.Stochastic;
using ModelLang.Engine.Sweeping;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Stochastic;

namespace ModelLang;

/// <summary>Simulations of a <see cref="Model"/>. Several may go on at once.</summary>
public static class ModelRuns
{
    private const int MostRows = 100_000_000;

    /// <summary>Runs the model once.</summary>
    /// <param name="model">The model.</param>
    /// <param name="from">The start time. Default: the model's, or 0.</param>
    /// <param name="to">The end time. Default: the model's, or 100.</param>
    /// <param name="step">The time between rows. It does not change the accuracy.</param>
    /// <param name="times">The times of the rows, in place of a step. The run ends at the last.</param>
    /// <param name="columns">States, lets or parameters to report. Default: the states and the outputs.</param>
    /// <param name="options">The method and the accuracy. Default: about six correct digits.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="SolverException">The run cannot go on.</exception>
    public static Trajectory Simulate(
        this Model model,
        double? from = null,
        double? to = null,
        double? step = null,
        IEnumerable<double>? times = null,
        IEnumerable<string>? columns = null,
        SolverOptions? options = null,
        CancellationToken cancellation = default) => model
        .Ask(open => ModelRun.Start(open, RunRequest.Of(from, to, step, times, options), columns ?? [], cancellation))
        .Collect();

    /// <summary>Moves individuals along the model's flows by chance, and sums up the runs.</summary>
    /// <param name="model">A model that is written as flows.</param>
    /// <param name="runs">How many runs to make.</param>
    /// <param name="seed">Chooses the random numbers.</param>
    /// <param name="from">The start time. Default: the model's, or 0.</param>
    /// <param name="to">The end time. Default: the model's, or 100.</param>
    /// <param name="step">The time between rows.</param>
    /// <param name="times">The times of the rows, in place of a step. The runs end at the last.</param>
    /// <param name="columns">States, lets or parameters to report. Default: the states and the outputs.</param>
    /// <param name="quantiles">Their levels. Default: 0.025, 0.25, 0.5, 0.75 and 0.975.</param>
    /// <param name="leap">
    /// For tau-leaping, the share of a count that one leap may move, up to 0.2. Default: exact runs.
    /// </param>
    /// <param name="maxJumps">The number of jumps after which a run is given up.</param>
    /// <param name="threads">How many cores to use. The result is the same.</param>
    /// <param name="cancellation">Stops the runs.</param>
    /// <exception cref="SolverException">A run cannot go on.</exception>
    public static StochasticAnswer SimulateStochastic(
        this Model model,
        long runs = 1,
        long seed = JumpOptions.DefaultSeed,
        double? from = null,
        double? to = null,
        double? step = null,
        IEnumerable<double>? times = null,
        IEnumerable<string>? columns = null,
        IEnumerable<double>? quantiles = null,
        double? leap = null,
        long maxJumps = JumpOptions.DefaultMaxJumps,
        int? threads = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(runs, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        if (leap is not (null or (> 0 and <= JumpOptions.LongestLeap)))
        {
            throw new ArgumentOutOfRangeException(nameof(leap), leap, "It must be above 0 and at most 0.2.");
        }

        var options = new JumpOptions { Runs = runs, Seed = seed, Leap = leap, MaxJumps = maxJumps };
        var request = RunRequest.Of(from, to, step, times, null);
        return new StochasticAnswer(model
            .Ask(open => new StochasticRuns(open, request, options, columns ?? [], cancellation))
            .Summarise(
                quantiles ?? StochasticRuns.DefaultLevels, threads ?? Environment.ProcessorCount, null, cancellation));
    }

    /// <summary>Runs every combination of some values. The columns are the varied names, then the measures.</summary>
    /// <param name="model">The model.</param>
    /// <param name="vary">The values of each name. The last name changes fastest.</param>
    /// <param name="measures">final(x), max(x), min(x), argmax(x), integral(x) or r0.</param>
    /// <param name="from">The start time. Default: the model's, or 0.</param>
    /// <param name="to">The end time. Default: the model's, or 100.</param>
    /// <param name="options">The method and the accuracy. Default: about six correct digits.</param>
    /// <param name="threads">How many cores to use. The result is the same.</param>
    /// <param name="cancellation">Stops the runs.</param>
    public static BatchResult Sweep(
        this Model model,
        IEnumerable<(string Name, double[] Values)> vary,
        IEnumerable<string> measures,
        double? from = null,
        double? to = null,
        SolverOptions? options = null,
        int? threads = null,
        CancellationToken cancellation = default)
    {
        var points = new SweepPoints(vary.Select(axis => SweepAxis.List(axis.Name, axis.Values)));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(points.Count, MostRows, nameof(vary));
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        var request = new SweepRequest(points, [.. measures], RunRequest.Of(from, to, null, null, options))
        {
            Threads = threads ?? Environment.ProcessorCount,
        };
        return Collect(model.Ask(open => new ModelSweep(open, request)), (int)points.Count, cancellation);
    }

    private static BatchResult Collect(ModelSweep sweep, int count, CancellationToken cancellation)
    {
        if ((long)count * sweep.Columns.Count > RowReader.MostValues)
        {
            throw new UsageException($"this result has more than {RowReader.MostValues:N0} numbers, too many to hold "
                + "at once; sweep it in parts");
        }

        double[][] columns = [.. sweep.Columns.Select(_ => new double[count])];
        double[] values = new double[columns.Length];
        var failures = new Dictionary<int, string>();
        sweep.Run(0, count, _ => { }, Keep, cancellation);
        return new BatchResult([.. sweep.Columns], columns, failures) { Warnings = [.. sweep.RunWarnings] };

        void Keep(SweepRows rows)
        {
            for (int i = 0, row = (int)rows.First; i < rows.Count; i++, row++)
            {
                rows.Read(i, values);
                for (int k = 0; k < columns.Length; k++)
                {
                    columns[k][row] = values[k];
                }

                if (rows.Failure(i) is string why)
                {
                    failures[row] = why;
                }
            }
        }
    }
}
