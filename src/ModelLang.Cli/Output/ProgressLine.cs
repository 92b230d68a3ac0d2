using System.Diagnostics;

namespace ModelLang.Cli.Output;

/// <summary>One line on a terminal that shows how far a long job is, and is gone when the job ends.</summary>
internal sealed class ProgressLine(Terminal terminal, long total, string noun) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan due = 2 * Interval;
    private int shown;

    public void Show(long done)
    {
        if (clock.Elapsed < due || done == 0)
        {
            return;
        }

        due = clock.Elapsed + Interval;
        if (terminal.IsWatched())
        {
            double secondsLeft = clock.Elapsed.TotalSeconds * (total - done) / done;
            string text = $"{done:N0} of {total:N0} {noun} ({100.0 * done / total:F0}%), about {secondsLeft:N0} s left";
            terminal.Error.Write($"\r{text.PadRight(shown)}\r");
            shown = Math.Max(shown, text.Length);
        }
    }

    /// <summary>Makes room for other text on the same terminal.</summary>
    public void Clear()
    {
        if (shown > 0)
        {
            terminal.Error.Write($"\r{new string(' ', shown)}\r");
            shown = 0;
        }
    }

    public void Dispose() => Clear();
}
