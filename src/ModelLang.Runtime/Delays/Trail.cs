using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Delays;

/// <summary>The dense output of one trajectory's recent steps.</summary>
/// <param name="stateCount">The number of states.</param>
internal sealed class Trail(int stateCount)
{
    /// <summary>The numbers that describe one state over one step, in the order of a quartic's fields.</summary>
    public const int PieceLength = 5;

    private const long MostNumbers = 1 << 29;
    private readonly int stride = 1 + (PieceLength * stateCount);
    private double[] starts = new double[8];
    private double[] steps = new double[8 * (1 + (PieceLength * stateCount))];
    private int cursor;

    public int Count { get; private set; }

    /// <summary>The first time that is still held.</summary>
    public double Earliest => starts[0];

    public void Clear() => (Count, cursor) = (0, 0);

    /// <summary>Adds a step and gives the room for its pieces, or nothing if memory has run out.</summary>
    /// <param name="start">Its start.</param>
    /// <param name="length">The length that its pieces are scaled to.</param>
    /// <param name="needed">The earliest time that may still be asked for.</param>
    public Span<double> Add(double start, double length, double needed)
    {
        if (Count == starts.Length && !MakeRoom(needed))
        {
            return [];
        }

        starts[Count] = start;
        steps[Count * stride] = 1 / length;
        return steps.AsSpan((Count++ * stride) + 1, stride - 1);
    }

    /// <summary>The last step that starts at or before a time, or else the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double time)
    {
        // Successive lookups are mostly in the same step or the next.
        int at = cursor;
        if (at + 1 < Count && starts[at + 1] <= time)
        {
            at++;
        }

        return cursor = starts[at] <= time && (at + 1 == Count || time < starts[at + 1]) ? at : Search(time);
    }

    public double StartOf(int step) => starts[step];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int state, double time)
    {
        int step = Find(time);
        double theta = (time - starts[step]) * steps[step * stride], rest = 1 - theta;
        ReadOnlySpan<double> piece = steps.AsSpan((step * stride) + 1 + (PieceLength * state), PieceLength);
        return (rest * piece[0]) + (theta * (piece[1] + (rest * (piece[2] + (theta * (piece[3] + (theta * piece[4])))))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(double time)
    {
        int low = 0;
        for (int length = Count; length > 1;)
        {
            int half = length / 2;
            low += starts[low + half] <= time ? half : 0;
            length -= half;
        }

        return low;
    }

    private bool MakeRoom(double needed)
    {
        int old = Search(needed) - 1;
        if (old >= Count / 2)
        {
            (Count, cursor) = (Count - old, 0);
            Array.Copy(starts, old, starts, 0, Count);
            Array.Copy(steps, old * stride, steps, 0, Count * stride);
        }
        else if (2L * steps.Length <= MostNumbers)
        {
            Array.Resize(ref starts, 2 * starts.Length);
            Array.Resize(ref steps, 2 * steps.Length);
        }

        return Count < starts.Length;
    }
}
