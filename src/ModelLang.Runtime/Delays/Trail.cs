using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Delays;

/// <summary>The dense output of one trajectory's recent steps.</summary>
/// <param name="stateCount">The number of states.</param>
internal sealed unsafe class Trail(int stateCount)
{
    /// <summary>The numbers that describe one state over one step, in the order of a quartic's fields.</summary>
    public const int PieceLength = 5;

    private readonly int stride = 2 + (PieceLength * stateCount);
    private double[] starts = new double[FirstRoom(stateCount)];
    private double[] steps = new double[FirstRoom(stateCount) * (2 + (PieceLength * stateCount))];
    private int cursor;

    // Room counts from the start of the run, so that what is kept does not depend on earlier runs in the same arrays.
    private int room, mostSteps;

    public int Count { get; private set; }

    /// <summary>The first time that is still held.</summary>
    public double Earliest => starts[0];

    /// <summary>Whether it still reaches back to the start of the run.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>Begins a run whose steps may take this many bytes.</summary>
    public void Clear(long allowance)
    {
        (Count, cursor, IsWhole) = (0, 0, true);
        (room, mostSteps) = (FirstRoom(stateCount), (int)(allowance / sizeof(double) / (stride + 1)));
    }

    /// <summary>Adds a step and gives the room for its pieces, or nothing if memory has run out.</summary>
    /// <param name="start">Its start.</param>
    /// <param name="end">Its end.</param>
    /// <param name="scale">The fraction of its pieces that passes in unit time.</param>
    /// <param name="needed">The earliest time that may still be asked for.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Add(double start, double end, double scale, double needed)
    {
        if (Count == room && !MakeRoom(needed))
        {
            return [];
        }

        starts[Count] = start;
        Span<double> step = steps.AsSpan(Count++ * stride, stride);
        (step[0], step[1]) = (end, scale);
        return step[2..];
    }

    /// <summary>The last step that starts at or before a time, or else the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double time)
    {
        // Successive lookups are mostly in the same step or one beside it.
        int at = cursor;
        at += at + 1 < Count && starts[at + 1] <= time ? 1 : at > 0 && time < starts[at] ? -1 : 0;
        return cursor = starts[at] <= time && (at + 1 == Count || time < starts[at + 1]) ? at : Search(time);
    }

    public double StartOf(int step) => starts[step];

    /// <summary>Writes the start, end and scale of the step at a time, and then a state's piece, a gap apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int state, double time, double* into, int gap)
    {
        int at = Find(time);
        ReadOnlySpan<double> step = steps.AsSpan(at * stride, stride);
        ReadOnlySpan<double> piece = step.Slice(2 + (PieceLength * state), PieceLength);
        (into[0], into[gap], into[2 * gap]) = (starts[at], step[0], step[1]);
        (into[3 * gap], into[4 * gap], into[5 * gap]) = (piece[0], piece[1], piece[2]);
        (into[6 * gap], into[7 * gap]) = (piece[3], piece[4]);
    }

    // Ample room makes it rare to move the steps down, and costs a small model little.
    private static int FirstRoom(int states) => Math.Max(8, 128 / Math.Max(states, 1));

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
        // Moving the steps down must free a fair part, or it would take all the time.
        int old = Search(needed) - 1;
        if (old >= Count / (room < mostSteps ? 2 : 8))
        {
            (Count, cursor, IsWhole) = (Count - old, 0, false);
            Array.Copy(starts, old, starts, 0, Count);
            Array.Copy(steps, old * stride, steps, 0, Count * stride);
        }
        else if (room < mostSteps)
        {
            // The last growth is a long one, so that the old copy beside the new is at most half its size.
            room = 4 * room <= mostSteps ? 2 * room : mostSteps;
            Array.Resize(ref starts, Math.Max(room, starts.Length));
            Array.Resize(ref steps, starts.Length * stride);
        }

        return Count < room;
    }
}
