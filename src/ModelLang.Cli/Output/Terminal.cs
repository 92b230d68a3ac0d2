using System.Text;
using Microsoft.Win32.SafeHandles;
using ModelLang.Cli.Cluster;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Cli.Output;

/// <summary>A command's surroundings: results go to <see cref="Out"/>, and all else to <see cref="Error"/>.</summary>
internal sealed class Terminal(Stream output, Func<TextWriter> openError)
{
    private const int MaxDiagnostics = 100;

    public static Encoding Utf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    public Stream Out => output;

    public TextWriter Error => field ??= openError();

    /// <summary>Whether a person is watching <see cref="Error"/>, so that progress is worth showing.</summary>
    public Func<bool> IsWatched { get; init; } = () => false;

    public CancellationToken Cancellation { get; init; }

    public CompileCache Cache { get; init; } = CompileCache.ForUser;

    public IScheduler Scheduler { get; init; } = new Slurm();

    public static Terminal OfProcess(CompileCache cache, CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Utf8;
        }

        return new(OpenOutput(), () => new ErrorWriter())
        {
            IsWatched = () => !Console.IsErrorRedirected,
            Cancellation = cancellation,
            Cache = cache,
        };
    }

    public static StreamWriter TextOn(Stream stream) => new(stream, Utf8, leaveOpen: true) { NewLine = "\n" };

    public StreamWriter OpenText() => TextOn(Out);

    public void Fail(string message) => Error.WriteLine($"error: {message}");

    public void Warn(string message) => Error.WriteLine($"warning: {message}");

    public void Report(IReadOnlyCollection<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics.Take(MaxDiagnostics))
        {
            Error.WriteLine(DiagnosticFormatter.Format(diagnostic).TrimEnd());
        }

        if (diagnostics.Count > MaxDiagnostics)
        {
            Error.WriteLine($"... and {diagnostics.Count - MaxDiagnostics} more.");
        }
    }

    // The console's own stream hides a closed pipe, and a long sweep would go on for nobody.
    private static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }
        }

        return Console.OpenStandardOutput();
    }
}
