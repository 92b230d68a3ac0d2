using System.Collections.Immutable;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Engine.Sweeping;

/// <summary>Values for some names, row by row. Rows are computed when asked for, so a grid takes no memory.</summary>
/// <param name="Names">What the values are for.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="ValueAt">The value in a row for the name with that position.</param>
internal sealed record SweepAxis(ImmutableArray<string> Names, long Count, Func<long, int, double> ValueAt)
{
    public bool IsLog { get; private init; }

    public static SweepAxis List(string name, double[] values) => new([name], values.Length, (row, _) => values[row]);

    /// <summary>Evenly spaced values with both ends included.</summary>
    public static SweepAxis Range(string name, double low, double high, long count) => new(
        [name],
        count,
        (row, _) =>
            row == 0 ? low : row == count - 1 ? high : DecimalGrid.Point(low, (high - low) * row / (count - 1)));

    /// <summary>Values in even ratios with both ends included. Powers of ten come out whole.</summary>
    public static SweepAxis Ratios(string name, double low, double high, long count)
    {
        SweepAxis exponents = Range(name, Math.Log10(low), Math.Log10(high), count);
        return new([name], count, (row, _) =>
            row == 0 ? low : row == count - 1 ? high : Math.Pow(10, exponents.ValueAt(row, 0)))
        {
            IsLog = true,
        };
    }
}

/// <summary>Every combination of the rows of some axes, last axis fastest.</summary>
internal sealed class SweepPoints
{
    private const double MaxRows = 1e15;

    private readonly SweepAxis[] axes;

    public SweepPoints(IEnumerable<SweepAxis> axes)
    {
        this.axes = [.. axes];
        Names = [.. this.axes.SelectMany(axis => axis.Names)];
        double count = this.axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        Count = count <= MaxRows ? (long)count
            : throw new UsageException("this grid has over 1e15 rows; vary fewer values");
    }

    public ImmutableArray<string> Names { get; }

    public long Count { get; }

    public IReadOnlyList<SweepAxis> Axes => axes;

    /// <summary>The rows of part k (from 1) of n. The parts follow each other and differ by at most one row.</summary>
    public (long First, long Count) Shard(long k, long n)
    {
        long Boundary(long part) => (long)((Int128)Count * part / n);
        return (Boundary(k - 1), Boundary(k) - Boundary(k - 1));
    }

    public void Fill(long row, Span<double> values)
    {
        int next = values.Length;
        for (int i = axes.Length - 1; i >= 0; i--)
        {
            SweepAxis axis = axes[i];
            (row, long position) = i == 0 ? (0, row) : Math.DivRem(row, axis.Count);
            next -= axis.Names.Length;
            for (int name = 0; name < axis.Names.Length; name++)
            {
                values[next + name] = axis.ValueAt(position, name);
            }
        }
    }
}
