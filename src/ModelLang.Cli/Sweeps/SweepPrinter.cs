using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Sweeping;

namespace ModelLang.Cli.Sweeps;

/// <summary>Streams a sweep's rows, with progress and with a warning for the runs that fail.</summary>
internal sealed class SweepPrinter(Terminal terminal, ISweep sweep, int variedCount)
{
    private const int MostWarnings = 10;

    private long failures;

    /// <summary>If set, every row is also added to it.</summary>
    public List<double[]>? Kept { get; init; }

    public void Print(Stream stream, long first, long count, bool isJson)
    {
        var format = new RowFormat(sweep.Columns, first, isJson);
        using var progress = new ProgressLine(terminal, count, "runs");
        foreach (string warning in sweep.Warnings)
        {
            terminal.Warn(warning);
        }

        format.Open(stream);
        sweep.Run(first, count, format.Write, Consume, terminal.Cancellation);
        format.Close(stream);
        progress.Clear();
        if (failures > MostWarnings)
        {
            terminal.Warn($"{failures} of {count} runs failed; their measures are empty");
        }

        foreach (string warning in sweep.RunWarnings)
        {
            terminal.Warn(warning);
        }

        void Consume(SweepRows rows)
        {
            stream.Write(rows.Text.WrittenSpan);
            for (int i = 0; i < rows.Count; i++)
            {
                Kept?.Add(Row(rows, i));
                if (rows.Failure(i) is string why && ++failures <= MostWarnings)
                {
                    progress.Clear();
                    IEnumerable<string> point = Row(rows, i).Take(variedCount)
                        .Select((value, k) => $"{sweep.Columns[k]} = {value.Show(12)}");
                    terminal.Warn($"the run with {string.Join(", ", point)} failed: {why}");
                }
            }

            progress.Show(rows.First + rows.Count - first);
        }
    }

    private double[] Row(SweepRows rows, int index)
    {
        double[] values = new double[sweep.Columns.Count];
        rows.Read(index, values);
        return values;
    }
}
