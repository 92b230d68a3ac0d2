using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// LU factors of matrices that share a pattern, column by column (Gilbert and Peierls 1988). Rows are scaled, and
/// the diagonal is the pivot unless it is far too small. The pivots and the factors' patterns are kept for as long
/// as they stay safe, so most factorisations only compute.
/// </summary>
internal sealed class SparseLu
{
    /// <summary>The least pivot to choose, beside its column's largest entry. A tenth of that is kept.</summary>
    private const double Threshold = 0.01;

    private readonly SparsePattern rows, columns;
    private readonly int[] sources, order;

    /// <summary>The row that each step eliminates with, and the step of each row, or −1.</summary>
    private readonly int[] pivotRows, steps;
    private readonly double[] rowScales, inversePivots, work;
    private readonly int[] visited, cursors;
    private readonly Stack<int> path = new();

    /// <summary>Entries of L are indexed by row, and those of U by step, in an order fit for elimination.</summary>
    private readonly Triangle lower, upper;
    private bool isFactored;

    public SparseLu(SparsePattern pattern)
    {
        int n = pattern.Size;
        rows = pattern;
        (columns, sources) = pattern.Transpose();
        (order, Entries, Operations) = MinimumDegree.Of(pattern);
        (pivotRows, steps, visited, cursors) = (new int[n], new int[n], new int[n], new int[n]);
        (rowScales, inversePivots, work) = (new double[n], new double[n], new double[n]);
        (lower, upper) = (new Triangle(n), new Triangle(n));
    }

    /// <summary>The size of the factors, as the ordering foresees it.</summary>
    public long Entries { get; }

    /// <summary>The multiplications in one factorisation, as the ordering foresees them.</summary>
    public double Operations { get; }

    /// <summary>The size of the present factors.</summary>
    public int StoredEntries => lower.Indices.Count + upper.Indices.Count + order.Length;

    public void ForgetPivots() => isFactored = false;

    /// <summary>False if the matrix is singular or not finite, and then solutions are NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Factor(ReadOnlySpan<double> values)
    {
        for (int row = 0; row < order.Length; row++)
        {
            double sum = 0;
            foreach (double value in values[rows.Starts[row]..rows.Starts[row + 1]])
            {
                sum += Math.Abs(value);
            }

            rowScales[row] = 1 / sum;
            if (!(double.IsFinite(sum) && double.IsFinite(rowScales[row])))
            {
                return isFactored = false;
            }
        }

        isFactored = isFactored && Eliminate(values, choosePivots: false);
        return isFactored = isFactored || Eliminate(values, choosePivots: true);
    }

    /// <summary>Replaces a right-hand side with the solution.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(Span<double> vector)
    {
        if (!isFactored)
        {
            vector.Fill(double.NaN);
            return;
        }

        for (int row = 0; row < order.Length; row++)
        {
            vector[row] *= rowScales[row];
        }

        for (int step = 0; step < order.Length; step++)
        {
            lower.Subtract(step, work[step] = vector[pivotRows[step]], vector);
        }

        for (int step = order.Length - 1; step >= 0; step--)
        {
            upper.Subtract(step, vector[order[step]] = work[step] * inversePivots[step], work);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool Eliminate(ReadOnlySpan<double> values, bool choosePivots)
    {
        Array.Clear(work);
        if (choosePivots)
        {
            Array.Fill(steps, -1);
            Array.Fill(visited, -1);
            lower.Indices.Clear();
            upper.Indices.Clear();
        }

        for (int step = 0; step < order.Length; step++)
        {
            if (choosePivots)
            {
                FindPattern(step);
            }

            for (int entry = columns.Starts[order[step]]; entry < columns.Starts[order[step] + 1]; entry++)
            {
                int row = columns.Columns[entry];
                work[row] = values[sources[entry]] * rowScales[row];
            }

            for (int entry = upper.Starts[step + 1] - 1; entry >= upper.Starts[step]; entry--)
            {
                int earlier = upper.Indices[entry];
                double value = upper.Values[entry] = Take(pivotRows[earlier]);
                lower.Subtract(earlier, value, work);
            }

            if ((choosePivots && !ChoosePivot(step)) || !Divide(step))
            {
                return false;
            }
        }

        return true;
    }

    private double Take(int row)
    {
        double value = work[row];
        work[row] = 0;
        return value;
    }

    // The rows that a column reaches through earlier columns of L, by depth-first search.
    [MethodImpl(AggressiveOptimization)]
    private void FindPattern(int step)
    {
        foreach (int row in columns.Row(order[step]))
        {
            Visit(row, step);
            while (path.TryPeek(out int earlier))
            {
                if (cursors[earlier] < lower.Starts[earlier + 1])
                {
                    Visit(lower.Indices[cursors[earlier]++], step);
                }
                else
                {
                    upper.Indices.Add(path.Pop());
                }
            }
        }

        upper.Close(step);
    }

    [MethodImpl(AggressiveInlining)]
    private void Visit(int row, int step)
    {
        if (visited[row] == step)
        {
            return;
        }

        visited[row] = step;
        if (steps[row] < 0)
        {
            lower.Indices.Add(row);
        }
        else
        {
            cursors[steps[row]] = lower.Starts[steps[row]];
            path.Push(steps[row]);
        }
    }

    private bool ChoosePivot(int step)
    {
        List<int> candidates = lower.Indices;
        int best = -1;
        double bestSize = 0;
        for (int entry = lower.Starts[step]; entry < candidates.Count; entry++)
        {
            double size = Math.Abs(work[candidates[entry]]) / (candidates[entry] == order[step] ? Threshold : 1);
            (best, bestSize) = size > bestSize ? (entry, size) : (best, bestSize);
        }

        if (best < 0)
        {
            return false;
        }

        (pivotRows[step], steps[candidates[best]]) = (candidates[best], step);
        candidates.RemoveAt(best);
        lower.Close(step);
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool Divide(int step)
    {
        double inverse = inversePivots[step] = 1 / Take(pivotRows[step]);
        bool isSafe = double.IsFinite(inverse);
        for (int entry = lower.Starts[step]; entry < lower.Starts[step + 1]; entry++)
        {
            double multiplier = lower.Values[entry] = Take(lower.Indices[entry]) * inverse;
            isSafe &= Math.Abs(multiplier) <= 10 / Threshold;
        }

        return isSafe;
    }

    /// <summary>A factor by columns, without its diagonal.</summary>
    private sealed class Triangle(int size)
    {
        public readonly int[] Starts = new int[size + 1];
        public readonly List<int> Indices = [];
        public double[] Values = [];

        public void Close(int column)
        {
            Starts[column + 1] = Indices.Count;
            if (Values.Length < Indices.Count)
            {
                Array.Resize(ref Values, Indices.Capacity);
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Subtract(int column, double multiple, Span<double> vector)
        {
            ReadOnlySpan<int> indices = CollectionsMarshal.AsSpan(Indices)[Starts[column]..Starts[column + 1]];
            ReadOnlySpan<double> values = Values.AsSpan(Starts[column], indices.Length);
            for (int i = 0; i < indices.Length; i++)
            {
                vector[indices[i]] -= multiple * values[i];
            }
        }
    }
}
