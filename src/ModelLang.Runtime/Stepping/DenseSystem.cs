using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// A dense LU factorisation in which each lane chooses its own pivots. The diagonal holds their inverses, and the
/// other entries are negated and divided by their pivot.
/// </summary>
internal sealed unsafe class DenseSystem<V> : LinearSystem<V>
    where V : unmanaged, ILanes<V>
{
    private readonly Workspace<V> work;
    private readonly int[]? places;
    private readonly V* matrix, values, shifted, sizes;
    private readonly Exchange* exchanges;
    private int exchangeCount;
    private V fastest;

    /// <param name="work">Whose Jacobian it is.</param>
    /// <param name="byDifferences">
    /// Whether to difference the rates, which sees how lags and very recent states depend on the present state.
    /// </param>
    public DenseSystem(Workspace<V> work, bool byDifferences)
    {
        this.work = work;
        int n = work.Count;
        if (!byDifferences && work.Layout.JacobianEntries is { } entries)
        {
            places = new int[entries.Length / 2];
            for (int e = 0; e < places.Length; e++)
            {
                places[e] = (entries[2 * e] * n) + entries[(2 * e) + 1];
            }
        }

        matrix = work.Memory.Take<V>(n * n);
        values = work.Memory.Take<V>(Math.Max(places?.Length ?? 0, n));
        shifted = work.NewVector();
        sizes = work.NewVector();
        exchanges = work.Memory.Take<Exchange>(n * n / 2);
    }

    /// <summary>The largest √|J[i,j]·J[j,i]|, which the units of the states do not affect.</summary>
    public override V Fastest => V.Sqrt(fastest);

    public override double RelativeCost => 3 + (work.Count / (places is null ? 3.0 : 6.0));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Factor(V shift)
    {
        int n = work.Count;
        Linearise();
        fastest = default;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                fastest = V.Larger(V.Abs(matrix[(i * n) + j] * matrix[(j * n) + i]), fastest);
            }

            matrix[(i * n) + i] += shift;
            sizes[i] = V.Abs(work.State[i]) + work.Floor[i];
        }

        exchangeCount = 0;
        for (int column = 0; column < n; column++)
        {
            ChoosePivot(column);
            V* pivotRow = matrix + (column * n);
            V negative = -(pivotRow[column] = V.Of(1) / pivotRow[column]);
            for (V* row = pivotRow + n, end = matrix + (n * n); row < end; row += n)
            {
                V factor = row[column] *= negative;
                if (Lanes.Any(V.Below(V.Of(0), V.Abs(factor))))
                {
                    for (int j = column + 1; j < n; j++)
                    {
                        row[j] = V.MultiplyAdd(factor, pivotRow[j], row[j]);
                    }
                }
            }

            for (int j = column + 1; j < n; j++)
            {
                pivotRow[j] *= negative;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(V* vector)
    {
        nint n = work.Count;
        for (Exchange* e = exchanges; e < exchanges + exchangeCount; e++)
        {
            Swap(e->Mask, vector + e->Upper, vector + e->Lower);
        }

        // The newest unknown stays in a register and enters last, so each row waits for little but one product.
        V newest = vector[0];
        V* row = matrix;
        for (nint i = 1; i < n; i++)
        {
            row += n;
            V sum = vector[i];
            for (nint j = 0; j < i - 1; j++)
            {
                sum = V.MultiplyAdd(row[j], vector[j], sum);
            }

            vector[i] = newest = V.MultiplyAdd(row[i - 1], newest, sum);
        }

        vector[n - 1] = newest *= row[n - 1];
        for (nint i = n - 2; i >= 0; i--)
        {
            row -= n;
            V sum = vector[i] * row[i];
            for (nint j = n - 1; j > i + 1; j--)
            {
                sum = V.MultiplyAdd(row[j], vector[j], sum);
            }

            vector[i] = newest = V.MultiplyAdd(row[i + 1], newest, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(V mask, V* a, V* b) => (*a, *b) = (V.Select(mask, *b, *a), V.Select(mask, *a, *b));

    /// <summary>An infinite slope, as of sqrt at 0, is left out; the error estimate then limits the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Negated(V slope) => V.Below(V.Abs(slope), V.Of(double.MaxValue)) & -slope;

    /// <summary>
    /// Rows change places only for a much larger pivot, so lanes seldom need to. It must be larger for the size of its
    /// state too, or a tiny state would be computed from the rounding error of a large one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChoosePivot(int column)
    {
        int n = work.Count;
        V* upper = matrix + (column * n);
        for (int i = column + 1; i < n; i++)
        {
            V* lower = matrix + (i * n);
            V better = V.Below(V.Abs(upper[column]) * V.Of(10), V.Abs(lower[column]));
            if (Lanes.Any(better)
                && Lanes.Any(better &= V.AtMost(V.Abs(upper[column]) * sizes[i], V.Abs(lower[column]) * sizes[column])))
            {
                Swap(better, sizes + column, sizes + i);
                exchanges[exchangeCount++] = new Exchange(better, column, i);
                for (int j = 0; j < n; j++)
                {
                    Swap(better, upper + j, lower + j);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearise()
    {
        if (places is null || work.IsSliding)
        {
            Difference();
            return;
        }

        new Span<V>(matrix, work.Count * work.Count).Clear();
        work.Kernel.Jacobian(work.Time, work.State, work.Frame, values);
        for (int e = 0; e < places.Length; e++)
        {
            matrix[places[e]] += Negated(values[e]);
        }
    }

    /// <summary>A difference across a switch is huge and false, so with switches the gentler side is taken.</summary>
    private void Difference()
    {
        int n = work.Count;
        work.Copy(work.State, shifted);
        work.Rates(work.Time, work.State, work.Rate);
        for (int j = 0; j < n; j++)
        {
            V size = V.Abs(shifted[j]) + V.Abs(work.Step * work.Rate[j]) + (work.Floor[j] * V.Of(1e8));
            Slopes(j, size * V.Of(1.5e-8));
            for (int i = 0; i < n; i++)
            {
                matrix[(i * n) + j] = Negated(values[i]);
            }

            if (work.Layout.StateSwitches.Total > 0)
            {
                Slopes(j, size * V.Of(-1.5e-8));
                for (int i = 0; i < n; i++)
                {
                    V* entry = matrix + (i * n) + j;
                    *entry = V.Select(V.Below(V.Abs(values[i]) * V.Of(2), V.Abs(*entry)), -values[i], *entry);
                }
            }
        }
    }

    private void Slopes(int j, V change)
    {
        shifted[j] += change;
        V inverse = V.Of(1) / (shifted[j] - work.State[j]);
        work.Rates(work.Time, shifted, values);
        shifted[j] = work.State[j];
        for (int i = 0; i < work.Count; i++)
        {
            values[i] = (values[i] - work.Rate[i]) * inverse;
        }
    }

    private readonly record struct Exchange(V Mask, int Upper, int Lower);
}
