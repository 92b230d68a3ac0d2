using System.Diagnostics;
using ModelLang.Tests;

namespace ModelLang.Benchmarks.Comparisons;

/// <summary>The tool as users install it, a scratch folder, and the timing of whole processes.</summary>
internal sealed class Bench : IDisposable
{
    private readonly ScratchFolder folder = new();

    /// <summary>Measures the tool that <c>MODELLANG_TOOL</c> names, or else builds one from this checkout.</summary>
    public string Tool => field ??= Environment.GetEnvironmentVariable("MODELLANG_TOOL") ?? Publish();

    public static string Source(string relative) => Repository.PathOf($"tests/ModelLang.Benchmarks/{relative}");

    /// <summary>The median, over several rounds, of how many times longer the first takes than the second.</summary>
    public static double Ratio(Func<double> first, Func<double> second, int rounds = 3) =>
        Enumerable.Range(0, rounds).Select(_ => first() / second()).Order().ElementAt(rounds / 2);

    public string Scratch(string name) => folder.PathOf(name);

    /// <summary>Compiles a C++ peer for this very processor.</summary>
    public string Compile(string name, params string[] flags)
    {
        string binary = Scratch(name + (flags.Contains("-shared") ? ".so" : ""));
        if (!File.Exists(binary))
        {
            Seconds(["g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", Source($"Peers/{name}.cpp"), "-o", binary,
                .. flags]);
        }

        return binary;
    }

    /// <summary>Runs a program, whose output is then in <see cref="Output"/>.</summary>
    /// <exception cref="IOException">It fails or is not installed.</exception>
    public double Seconds(params object[] command)
    {
        // Output goes to a file, so that no reader competes for a core.
        string[] words = [.. command.Select(word => FormattableString.Invariant($"{word}"))];
        var start =
            new ProcessStartInfo("sh", ["-c", "exec \"$@\" > \"$0\" 2> \"$0.errors\"", Scratch("output"), .. words]);
        start.Environment["MODELLANG_CACHE"] = Scratch("cache");
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        process.WaitForExit();
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? seconds
            : throw new IOException($"{words[0]} failed: {File.ReadLines(Scratch("output.errors")).FirstOrDefault()}");
    }

    public IEnumerable<string> Output() => File.ReadLines(Scratch("output"));

    public void Dispose() => folder.Dispose();

    private string Publish()
    {
        Console.WriteLine("Building the tool as it is packed...");
        Seconds(
            "dotnet", "publish", Repository.PathOf("src/ModelLang.Cli"), "--use-current-runtime", "--no-self-contained",
            "-p:PublishReadyToRun=true", "-o", Scratch("tool"));
        return Scratch("tool/ModelLang.Cli");
    }
}
