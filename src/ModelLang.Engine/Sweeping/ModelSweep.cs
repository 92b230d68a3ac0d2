using System.Collections.Concurrent;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Sweeping;

namespace ModelLang.Engine.Sweeping;

/// <summary>
/// One deterministic run, and perhaps one R0, for each point of a grid. Making it compiles what it needs.
/// </summary>
internal sealed class ModelSweep : ISweep
{
    private readonly VariedSlots varied;
    private readonly SweepJob job;
    private readonly R0Measure? r0;
    private readonly int variedCount;

    /// <summary>For each column, its place in the solver's row.</summary>
    private readonly int[] places;

    public ModelSweep(Workspace workspace, SweepRequest request)
    {
        varied = new VariedSlots(request.Points, workspace.Names);
        (string Name, Measure? Measure)[] columns = [.. MeasureNames.Read(request.Measures, workspace.Names)];
        Measure[] measures = [.. columns.Select(column => column.Measure).OfType<Measure>()];
        Columns = [.. request.Points.Names, .. columns.Select(column => column.Name)];
        variedCount = request.Points.Names.Length;
        int next = varied.Slots.Length, last = next + measures.Length;
        places =
        [
            .. Enumerable.Range(0, request.Points.Names.Length),
            .. columns.Select(column => column.Measure is null ? last : next++),
        ];

        r0 = columns.Length > measures.Length ? new R0Measure(workspace) : null;
        _ = TimeGrid.Of(workspace.Runner, workspace.Settings, request.Run);
        job = new SweepJob(
            workspace.Runner, request.Run.Over(workspace.Settings), varied.Slots, varied.Fill, [.. measures])
        {
            Solver = request.Run.Solver,
            Threads = request.Threads,
            ExtraColumns = columns.Length - measures.Length,
        };
    }

    public IReadOnlyList<string> Columns { get; }

    public IEnumerable<string> Warnings => r0?.Warnings ?? [];

    public IEnumerable<string> RunWarnings { get; private set; } = [];

    public void Run(
        long first, long count, Action<SweepRows> format, Action<SweepRows> consume, CancellationToken cancellation)
    {
        var faults = new ConcurrentDictionary<long, string>();
        SweepRows RowsOf(SweepBlock block) => new(
            block.First,
            block.Count,
            (i, values) => Arrange(block.Row(i), values),
            i => r0 is not null && faults.TryRemove(block.First + i, out string? why) ? why : block.Failure(i),
            block.Text);

        Action<SweepBlock> CreateFinisher() => block =>
        {
            for (int i = 0; r0 is not null && i < block.Count; i++)
            {
                if (AddR0(r0, block.Row(i), cancellation) is string why)
                {
                    faults[block.First + i] = why;
                }
            }

            format(RowsOf(block));
        };

        var overdrawn = new OverdrawnRows(job.Model.Layout, (_, row) => Describe(row));
        void Consume(SweepBlock block)
        {
            overdrawn.Add(block);
            consume(RowsOf(block));
        }

        Sweep.Run(job with { First = first, Count = count, CreateFinisher = CreateFinisher }, Consume, cancellation);
        RunWarnings = overdrawn.Warnings;
    }

    private string Describe(double[] row) => "the run with "
        + string.Join(", ", Columns.Take(variedCount).Select((name, k) => $"{name} = {row[k].Show(12)}"));

    /// <returns>Why the row has no R0, if it has none.</returns>
    private string? AddR0(R0Measure measure, Span<double> row, CancellationToken cancellation)
    {
        try
        {
            row[^1] = measure.At(varied.Over(job.Settings, row), cancellation);
            return null;
        }
        catch (Exception problem) when (problem is ModelException or ArithmeticException)
        {
            row[^1] = double.NaN;
            return problem.Message;
        }
    }

    private void Arrange(ReadOnlySpan<double> row, Span<double> values)
    {
        for (int i = 0; i < places.Length; i++)
        {
            values[i] = row[places[i]];
        }
    }
}
