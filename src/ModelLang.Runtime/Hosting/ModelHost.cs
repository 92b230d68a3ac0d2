using System.Collections.Immutable;
using System.ComponentModel;
using System.Runtime.InteropServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;

namespace ModelLang.Runtime.Hosting;

/// <summary>What a model's generated class calls. Its members are described there.</summary>
/// <param name="model">The compiled equations.</param>
/// <param name="infected">The infected states' places in the state vector.</param>
/// <param name="whyNoSplit">The reason, when there are none.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelHost(CompiledModel model, int[] infected, string whyNoSplit)
{
    private const int SmallModel = 100;

    /// <summary>Making a solver costs about as much as a small model's whole run, so the last one is kept.</summary>
    private Simulation? spare;

    internal CompiledModel Model => model;

    internal int[] Infected => infected;

    internal string WhyNoSplit => whyNoSplit;

    internal ModelNames Names { get; } = new(model.Layout.Variables);

    private Quantity[] DefaultColumns => field ??= [.. Names.DefaultColumns];

    /// <summary>One run, on a regular grid or at the given times.</summary>
    public Trajectory Simulate(
        ModelParameters? parameters,
        double? from,
        double? to,
        double? step,
        IEnumerable<double>? times,
        IEnumerable<string>? columns,
        SolverOptions? options,
        CancellationToken cancellation)
    {
        var request = RunRequest.Of(from, to, step, times, options);
        Settings settings = parameters?.Settings ?? Settings.None;
        Quantity[] shown = columns is null ? DefaultColumns : Names.Columns(columns);
        var grid = TimeGrid.Of(model, settings, request);
        Simulation? run = Interlocked.Exchange(ref spare, null);
        if (run?.Options == request.Solver)
        {
            run.Cancellation = cancellation;
            run.Restart(request.Over(settings));
        }
        else
        {
            run = new Simulation(model, request.Over(settings), request.Solver, cancellation);
        }

        Trajectory trajectory = new RowReader(run, grid, shown).Collect();
        Volatile.Write(ref spare, model.Layout is { StateCount: <= SmallModel, LagCount: 0 } ? run : null);
        return trajectory;
    }

    /// <summary>Many runs, several to a processor's vector.</summary>
    public BatchResult Batch(
        IEnumerable<ModelParameters> runs,
        IEnumerable<string> measures,
        double? from,
        double? to,
        SolverOptions? options,
        int? threads,
        CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        ModelParameters[] all = [.. runs];
        var request = RunRequest.Of(from, to, null, null, options);
        (string Name, Measure? Measure)[] asked = [.. MeasureNames.Read([.. measures], Names)];
        ImmutableArray<int> slots = [.. all.SelectMany(run => run.Given.Keys).Distinct()];
        ImmutableArray<Measure> taken = [.. asked.Select(one => one.Measure ?? throw new UsageException(
            "r0 is not part of the runtime; the package ModelLang.Engine computes it"))];
        _ = TimeGrid.Of(model, all.FirstOrDefault()?.Settings ?? Settings.None, request);

        // What one run sets and another does not, that other takes from its own definitions.
        void Fill(long row, Span<double> values)
        {
            double[]? frame = null;
            for (int i = 0; i < slots.Length; i++)
            {
                values[i] = all[row].Given.TryGetValue(slots[i], out double value)
                    ? value
                    : (frame ??= Prepare(request.Over(all[row].Settings)))[slots[i]];
            }
        }

        double[][] columns = [.. asked.Select(_ => new double[all.Length])];
        var failures = new Dictionary<int, string>();
        var overdrawn = new OverdrawnRows(model.Layout, (row, _) => $"the run at index {row}");
        void Keep(SweepBlock block)
        {
            overdrawn.Add(block);
            for (int i = 0, row = (int)block.First; i < block.Count; i++, row++)
            {
                for (int k = 0; k < columns.Length; k++)
                {
                    columns[k][row] = block.Row(i)[slots.Length + k];
                }

                if (block.Failure(i) is string why)
                {
                    failures[row] = why;
                }
            }
        }

        var job = new SweepJob(model, request.Over(Settings.None), slots, Fill, taken)
        {
            Count = all.Length,
            Solver = request.Solver,
            Threads = threads ?? Environment.ProcessorCount,
        };
        Sweep.Run(job, Keep, cancellation);
        return new BatchResult([.. asked.Select(one => one.Name)], columns, failures) { Warnings = overdrawn.Warnings };
    }

    /// <summary>The functions, at the values that the parameters have now.</summary>
    public ModelEquations Equations(ModelParameters? parameters) => new(this, parameters?.Settings ?? Settings.None);

    internal double[] Prepare(Settings settings) =>
        MemoryMarshal.Cast<Scalar, double>(new PreparedKernel<Scalar>(model, settings).Frame).ToArray();
}
