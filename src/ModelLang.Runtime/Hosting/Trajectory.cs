namespace ModelLang;

/// <summary>A run's result: a row for each time, and a column for each state and output.</summary>
public sealed class Trajectory : ResultTable
{
    internal Trajectory(double[] times, string[] names, double[][] columns, SolverStatistics statistics)
        : base(names, columns) => (Times, Statistics) = (times, statistics);

    /// <summary>The time of each row.</summary>
    public double[] Times { get; }

    /// <summary>The work that the run took.</summary>
    public SolverStatistics Statistics { get; }

    /// <summary>Each time with its values. The array is reused from row to row.</summary>
    internal IEnumerable<(double Time, double[] Values)> Rows()
    {
        double[] values = new double[Columns.Length];
        for (int row = 0; row < Times.Length; row++)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Columns[i][row];
            }

            yield return (Times[row], values);
        }
    }
}
