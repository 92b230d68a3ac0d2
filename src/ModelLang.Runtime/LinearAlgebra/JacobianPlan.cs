using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// Turns a tape into a sparse matrix, by one backward sweep per row. A value that is costly and much used, such
/// as a total population, would make the Jacobian dense. It becomes a hub: an extra unknown after the states,
/// with a row that defines it. The matrix is then no larger than a multiple of the tape.
/// </summary>
internal sealed class JacobianPlan
{
    /// <summary>How many operations the rows may repeat before a shared value becomes a hub.</summary>
    private const int RepeatLimit = 16;

    /// <summary>The node that each row differentiates.</summary>
    private readonly List<int> roots;

    /// <summary>The column of each input and hub; −1 for the nodes that sweeps pass through.</summary>
    private readonly int[] columnOf;
    private readonly List<int> sweeps = [];
    private readonly List<int> sweepStarts = [0];
    private readonly double[] adjoints;
    private readonly double[] units;
    private readonly int states;

    public JacobianPlan(Tape tape, ReadOnlySpan<int> results)
    {
        states = tape.Inputs;
        roots = [.. results];
        columnOf = new int[tape.Count];
        adjoints = new double[tape.Count];
        ChooseHubs(tape);
        units = new double[roots.Count];
        Array.Fill(units, 1);

        List<int> starts = [0], columns = [];
        int[] lastRow = new int[tape.Count];
        Array.Fill(lastRow, -1);
        for (int row = 0; row < roots.Count; row++)
        {
            PlanRow(tape, row, lastRow, columns);
            starts.Add(columns.Count);
        }

        Pattern = new SparsePattern([.. starts], [.. columns]);
    }

    /// <summary>Each row starts with its diagonal entry.</summary>
    public SparsePattern Pattern { get; }

    /// <summary>The number of operations that <see cref="Fill"/> visits.</summary>
    public int Work => sweeps.Count;

    /// <summary>
    /// Computes the slopes. Each hub is measured in the sum of its slopes' sizes, so that the choice of pivots
    /// does not depend on its units.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Tape tape, Span<double> values)
    {
        for (int hub = states; hub < roots.Count; hub++)
        {
            Span<double> slopes = FillRow(tape, hub, values);
            double unit = 0;
            foreach (double slope in slopes)
            {
                unit += Math.Abs(slope);
            }

            units[hub] = unit;
            foreach (ref double slope in slopes)
            {
                slope = unit > 0 ? slope / unit : 0;
            }
        }

        for (int row = 0; row < states; row++)
        {
            FillRow(tape, row, values);
        }
    }

    private void ChooseHubs(Tape tape)
    {
        int[] uses = new int[tape.Count], sizes = new int[tape.Count];
        roots.ForEach(root => uses[root]++);
        for (int node = tape.Count - 1; node > states; node--)
        {
            int isNeeded = Math.Sign(uses[node]);
            uses[tape.Nodes[node].A] += isNeeded;
            uses[tape.Nodes[node].B] += isNeeded;
        }

        for (int node = 0; node < tape.Count; node++)
        {
            long size = 1L + sizes[tape.Nodes[node].A] + sizes[tape.Nodes[node].B];
            if (node <= states)
            {
                columnOf[node] = node - 1;
            }
            else if (size > 2 && size * (uses[node] - 1) > RepeatLimit)
            {
                columnOf[node] = roots.Count;
                roots.Add(node);
            }
            else
            {
                (columnOf[node], sizes[node]) = (-1, (int)Math.Min(size, tape.Count));
            }
        }
    }

    private void PlanRow(Tape tape, int row, int[] lastRow, List<int> columns)
    {
        columns.Add(row);
        int first = sweeps.Count;
        if (row < states)
        {
            Visit(roots[row]);
        }
        else
        {
            sweeps.Add(roots[row]);
        }

        for (int next = first; next < sweeps.Count; next++)
        {
            Tape.Operation operation = tape.Nodes[sweeps[next]];
            Visit(operation.A);
            Visit(operation.B);
        }

        CollectionsMarshal.AsSpan(sweeps)[first..].Sort();
        sweepStarts.Add(sweeps.Count);

        void Visit(int node)
        {
            if (node != 0 && lastRow[node] != row && columnOf[node] != row)
            {
                lastRow[node] = row;
                (columnOf[node] < 0 ? sweeps : columns).Add(columnOf[node] < 0 ? node : columnOf[node]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> FillRow(Tape tape, int row, Span<double> values)
    {
        Tape.Operation[] nodes = tape.Nodes;
        ReadOnlySpan<int> sweep = CollectionsMarshal.AsSpan(sweeps)[sweepStarts[row]..sweepStarts[row + 1]];
        adjoints[roots[row]] = 1;
        for (int i = sweep.Length - 1; i >= 0; i--)
        {
            Tape.Operation operation = nodes[sweep[i]];
            double adjoint = adjoints[sweep[i]];
            adjoints[sweep[i]] = 0;
            adjoints[operation.A] += adjoint * operation.ByA;
            adjoints[operation.B] += adjoint * operation.ByB;
        }

        ReadOnlySpan<int> columns = Pattern.Row(row);
        Span<double> slopes = values.Slice(Pattern.Starts[row], columns.Length);
        for (int i = 0; i < columns.Length; i++)
        {
            int column = columns[i], node = column < states ? column + 1 : roots[column];
            double slope = adjoints[node] * units[column];
            (slopes[i], adjoints[node]) = (double.IsFinite(slope) ? slope : 0, 0);
        }

        return slopes;
    }
}
