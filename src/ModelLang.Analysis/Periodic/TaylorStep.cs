using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ModelLang.Analysis.Periodic;

/// <summary>
/// Advances a matrix Y through Y′ = A(s) Y from s = 0 to 1 by its Taylor series, where A is a sparse
/// polynomial. Rows lie in SIMD vectors. Every mode is followed to rounding, the decaying ones too.
/// </summary>
internal sealed unsafe class TaylorStep
{
    private const int Size = Chebyshev.Size;

    /// <summary>
    /// The series' terms lie in a buffer of this many; when it is full the last ones move to its start.
    /// </summary>
    private const int Kept = 3 * Size;

    private readonly int count, columns, width, block;
    private readonly Vector<double>[] current, series;
    private readonly int[] rowEnds;
    private (int Offset, double Factor)[] terms = new (int, double)[16];
    private int termCount;

    public TaylorStep(int count, int columns)
    {
        (this.count, this.columns) = (count, columns);
        width = (columns + Vector<double>.Count - 1) / Vector<double>.Count;
        width = width == 1 ? 1 : (width + 3) / 4 * 4;
        block = count * width;
        (current, series, rowEnds) = (new Vector<double>[block], new Vector<double>[Kept * block], new int[count]);
        Reset();
    }

    /// <summary>Makes Y the identity.</summary>
    public void Reset()
    {
        Array.Clear(current);
        for (int i = 0; i < columns; i++)
        {
            Row(i)[i] = 1;
        }
    }

    public Span<double> Row(int row) =>
        MemoryMarshal.Cast<Vector<double>, double>(current.AsSpan(row * width, width))[..columns];

    /// <summary>Divides Y by a power of 2 that brings its largest entry near 1, and returns the exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Normalize()
    {
        Vector<double> top = default;
        foreach (Vector<double> part in current)
        {
            top = Vector.MaxNative(top, Vector.Abs(part));
        }

        double total = Vector.Sum(top);
        int exponent = double.IsNormal(total) ? Math.ILogB(total) : 0;
        double factor = Math.ScaleB(1, -exponent);
        foreach (ref Vector<double> part in current.AsSpan())
        {
            part *= factor;
        }

        return exponent;
    }

    public void ClearTerms() => termCount = 0;

    /// <summary>Adds factor·s^power to an entry of A. Rows come in order, and none is left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, int power, double factor)
    {
        if (termCount == terms.Length)
        {
            Array.Resize(ref terms, 2 * termCount);
        }

        terms[termCount++] = ((column * width) - (power * block), factor);
    }

    public void EndRow(int row) => rowEnds[row] = termCount;

    /// <summary>Y becomes A Y, for a constant A.</summary>
    public void Multiply()
    {
        current.CopyTo(series, 0);
        fixed (Vector<double>* source = series, target = current)
        {
            Apply(source, target, 1);
        }
    }

    /// <summary>Sums the series up to the given order. No power of s in A exceeds the degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int order, int degree)
    {
        Array.Clear(series, 0, degree * block);
        current.CopyTo(series, degree * block);
        fixed (Vector<double>* buffer = series, sum = current)
        {
            for (int k = 1, last = degree; k <= order; k++, last++)
            {
                if (last == Kept - 1)
                {
                    Array.Copy(series, (last - degree) * block, series, 0, (degree + 1) * block);
                    last = degree;
                }

                Vector<double>* next = buffer + ((last + 1) * block);
                Apply(next - block, next, 1.0 / k);
                for (int i = 0; i < block; i++)
                {
                    sum[i] += next[i];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Vector<double>* source, Vector<double>* target, double scale)
    {
        for (int row = 0, first = 0; row < count; first = rowEnds[row++], target += width)
        {
            ReadOnlySpan<(int Offset, double Factor)> own = terms.AsSpan(first, rowEnds[row] - first);
            if (width == 1)
            {
                Vector<double> sum = default;
                foreach ((int offset, double factor) in own)
                {
                    sum += source[offset] * factor;
                }

                *target = sum * scale;
                continue;
            }

            for (int w = 0; w < width; w += 4)
            {
                Vector<double> a = default, b = default, c = default, d = default;
                foreach ((int offset, double factor) in own)
                {
                    Vector<double>* from = source + offset + w;
                    var all = new Vector<double>(factor);
                    a = Vector.MultiplyAddEstimate(from[0], all, a);
                    b = Vector.MultiplyAddEstimate(from[1], all, b);
                    c = Vector.MultiplyAddEstimate(from[2], all, c);
                    d = Vector.MultiplyAddEstimate(from[3], all, d);
                }

                (target[w], target[w + 1], target[w + 2], target[w + 3]) = (a * scale, b * scale, c * scale, d * scale);
            }
        }
    }
}
