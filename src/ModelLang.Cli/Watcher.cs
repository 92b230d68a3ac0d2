using ModelLang.Cli.Output;
using ModelLang.Compiler.Text;

namespace ModelLang.Cli;

/// <summary>Reads a command's files, and can run the command again whenever one of them is saved.</summary>
internal sealed class Watcher : IFileReader
{
    // Polling also sees editors that save by renaming, and folders on a network.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private readonly Dictionary<string, string> read = [];

    public IEnumerable<string> Paths => read.Keys;

    public byte[] Read(string path)
    {
        read.TryAdd(path, Stamp(path));
        return DiskReader.Instance.Read(path);
    }

    /// <summary>Returns only when the user interrupts it, or when the command fails before it reads a file.</summary>
    public int Repeat(Terminal terminal, Func<int> command)
    {
        while (true)
        {
            read.Clear();
            int status = Failures.Guard(terminal, command);
            if (read.Count == 0 || status == ExitStatus.Interrupted)
            {
                return status;
            }

            terminal.Error.WriteLine($"Watching {string.Join(", ", read.Keys)}. Ctrl-C stops.");
            if (!AwaitSave(terminal.Cancellation))
            {
                return ExitStatus.Interrupted;
            }
        }
    }

    private static string Stamp(string path) => File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true)
            ?? new FileInfo(path)) is FileInfo { Exists: true } file
            ? $"{file.LastWriteTimeUtc.Ticks} {file.Length}"
            : "";

    // A save is over once the files have kept still for one interval.
    private bool AwaitSave(CancellationToken cancellation)
    {
        string[] before = [.. read.Values];
        while (!cancellation.WaitHandle.WaitOne(Interval))
        {
            string[] now = [.. read.Keys.Select(Stamp)];
            if (now.SequenceEqual(before) && !now.SequenceEqual(read.Values))
            {
                return true;
            }

            before = now;
        }

        return false;
    }
}
