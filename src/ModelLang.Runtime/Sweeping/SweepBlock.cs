using System.Buffers;
using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Consecutive rows of a sweep. A block is reused once it has been consumed.</summary>
internal sealed class SweepBlock(int capacity, int width)
{
    private readonly double[] values = new double[capacity * width];
    private readonly SolverException?[] failures = new SolverException?[capacity];

    public long First { get; private set; }

    public int Count { get; private set; }

    /// <summary>For a finisher to format the rows into. It starts empty.</summary>
    public ArrayBufferWriter<byte> Text { get; } = new();

    /// <summary>The varied values, then the measures (NaN if the run failed), then the extra columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int index) => values.AsSpan(index * width, width);

    public string? Failure(int index) => failures[index]?.Message;

    public SolverException? Exception(int index) => failures[index];

    public void Fail(int index, SolverException failure) => failures[index] = failure;

    public void Reset(long first, int count)
    {
        (First, Count) = (first, count);
        Array.Fill(values, double.NaN);
        Array.Clear(failures);
        Text.ResetWrittenCount();
    }
}
