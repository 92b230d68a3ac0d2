using System.Buffers;

namespace ModelLang.Engine.Sweeping;

/// <summary>Some consecutive rows of a sweep. They are valid only during the call that is given them.</summary>
/// <param name="First">The first row's number in the whole sweep, from 0.</param>
/// <param name="Count">How many rows there are.</param>
/// <param name="Read">Writes the columns of one of them; a measure that could not be taken is NaN.</param>
/// <param name="Failure">Why one of them has such a gap, if it has.</param>
/// <param name="Text">Room for their text, which a worker thread may write.</param>
internal sealed record SweepRows(
    long First, int Count, Action<int, Span<double>> Read, Func<int, string?> Failure, ArrayBufferWriter<byte> Text);

/// <summary>A table whose rows are computed on demand, in any stretch.</summary>
internal interface ISweep
{
    /// <summary>The varied names, then the measures.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>What holds for every row.</summary>
    IEnumerable<string> Warnings => [];

    /// <summary>What the rows of the last <see cref="Run"/> gave reason to doubt.</summary>
    IEnumerable<string> RunWarnings => [];

    /// <param name="first">The first row to compute.</param>
    /// <param name="count">How many.</param>
    /// <param name="format">Is given all rows, on several threads at once.</param>
    /// <param name="consume">Is then given them in order, on the calling thread.</param>
    /// <param name="cancellation">Stops the work.</param>
    void Run(
        long first, long count, Action<SweepRows> format, Action<SweepRows> consume, CancellationToken cancellation);
}
