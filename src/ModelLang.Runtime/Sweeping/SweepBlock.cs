using System.Buffers;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Auditing;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Consecutive rows of a sweep. A block is reused once it has been consumed.</summary>
internal sealed class SweepBlock(int capacity, int width)
{
    private readonly double[] values = new double[capacity * width];
    private readonly SolverException?[] failures = new SolverException?[capacity];

    public long First { get; private set; }

    public int Count { get; private set; }

    /// <summary>In how many rows a compartment went negative.</summary>
    public int OverdrawnCount { get; private set; }

    public (int Index, Overdraft Overdraft)? FirstOverdrawn { get; private set; }

    /// <summary>For a finisher to format the rows into. It starts empty.</summary>
    public ArrayBufferWriter<byte> Text { get; } = new();

    /// <summary>The varied values, then the measures (NaN if the run failed), then the extra columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int index) => values.AsSpan(index * width, width);

    public string? Failure(int index) => failures[index]?.Message;

    public SolverException? Exception(int index) => failures[index];

    public void Fail(int index, SolverException failure) => failures[index] = failure;

    public void NoteOverdraft(int index, Overdraft overdraft)
    {
        OverdrawnCount++;
        FirstOverdrawn = FirstOverdrawn?.Index < index ? FirstOverdrawn : (index, overdraft);
    }

    public void Reset(long first, int count)
    {
        (First, Count, OverdrawnCount, FirstOverdrawn) = (first, count, 0, null);
        Array.Fill(values, double.NaN);
        Array.Clear(failures);
        Text.ResetWrittenCount();
    }
}
