using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;

namespace ModelLang.Runtime.Hosting;

/// <summary>One trajectory, read row by row.</summary>
internal sealed class RowReader(IRun run, TimeGrid grid, Quantity[] quantities)
{
    /// <summary>A table of this many numbers takes 800 MB.</summary>
    public const long MostValues = 100_000_000;

    private readonly Dictionary<string, string> warnings = [];

    public Quantity[] Columns => quantities;

    public TimeGrid Grid => grid;

    /// <summary>About the compartments that have gone negative so far, which may explain a failure.</summary>
    public IEnumerable<string> RunWarnings => (run as Simulation)?.Warnings ?? [];

    /// <summary>Those, and about the columns that were not finite in the rows read so far.</summary>
    public IEnumerable<string> Warnings => RunWarnings.Concat(warnings.Values);

    /// <summary>Each time with its values. The array is reused from row to row.</summary>
    public IEnumerable<(double Time, double[] Values)> Rows()
    {
        double[] row = new double[Columns.Length];
        foreach (double time in Grid.Times)
        {
            run.AdvanceTo(time);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = run.Read(Columns[i]);
                if (!double.IsFinite(row[i]) && !warnings.ContainsKey(Columns[i].Variable.Name))
                {
                    warnings[Columns[i].Variable.Name] = FormattableString.Invariant(
                        $"'{Columns[i].Name}' is {row[i]} at t = {time}, and perhaps later too");
                }
            }

            yield return (time, row);
        }
    }

    /// <summary>All the rows at once.</summary>
    public Trajectory Collect()
    {
        if (Grid.Count * (Columns.Length + 1) > MostValues)
        {
            throw new UsageException($"this result has more than {MostValues:N0} numbers, too many to hold at once; "
                + "ask for fewer rows or columns, or for CSV, which is written as it is computed");
        }

        double[] times = new double[Grid.Count];
        double[][] columns = Array.ConvertAll(Columns, _ => new double[Grid.Count]);
        int row = 0;
        foreach ((double time, double[] values) in Rows())
        {
            for (int i = 0; i < values.Length; i++)
            {
                columns[i][row] = values[i];
            }

            times[row++] = time;
        }

        return new Trajectory(times, Array.ConvertAll(Columns, column => column.Name), columns, run.Statistics)
        {
            Warnings = [.. Warnings],
        };
    }
}
