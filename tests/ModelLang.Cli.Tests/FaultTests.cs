using System.Diagnostics;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>What the tool does when its surroundings fail it.</summary>
public sealed class FaultTests : IDisposable
{
    private const string Endless = "k=0:1:1e12";

    private readonly ScratchFolder folder = new();

    private string Decay => folder.Write("decay.model", Models.Decay);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_full_disk_is_an_error_in_plain_words()
    {
        using var full = new Refusing();
        using var error = new StringWriter();
        var terminal = new Terminal(full, () => error) { Cache = Tool.Cache };
        Assert.Equal(1, CommandLine.Run(["sweep", Decay, "--vary", Endless], terminal));
        Assert.Equal("error: No space left on device", error.ToString().TrimEnd());
    }

    [Fact]
    public void A_write_that_fails_midway_keeps_the_earlier_file()
    {
        string path = folder.Write("result.csv", "earlier");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException();
        }));
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void An_interrupted_sweep_leaves_no_file()
    {
        using var stop = new CancellationTokenSource();
        using var watcher = new FileSystemWatcher(folder.Root, "*.partial") { EnableRaisingEvents = true };
        watcher.Created += (_, _) => stop.Cancel();
        var terminal =
            new Terminal(Stream.Null, () => TextWriter.Null) { Cache = Tool.Cache, Cancellation = stop.Token };
        Assert.Equal(
            130, CommandLine.Run(["sweep", Decay, "--vary", Endless, "--out", folder.PathOf("rows.csv")], terminal));
        Assert.Equal([Decay], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_killed_process_keeps_the_earlier_file_and_a_usable_cache()
    {
        string result = folder.Write("rows.csv", "earlier");
        using (Process sweep = Start("sweep", Decay, "--vary", Endless, "--threads", "1", "--out", result))
        {
            SpinWait.SpinUntil(() => sweep.HasExited || Directory.GetFiles(folder.Root, "*.partial").Length > 0);
            Assert.False(sweep.HasExited);
            sweep.Kill();
            sweep.WaitForExit();
        }

        Assert.Equal("earlier", File.ReadAllText(result));
        Process[] runs = [Start("run", Decay), Start("run", Decay)];
        Assert.All(runs, run => Assert.Equal(Tool.Run("run", Decay).Out, run.StandardOutput.ReadToEnd()));
        Array.ForEach(runs, run => run.WaitForExit());
    }

    [Fact]
    public void A_closed_pipe_ends_the_sweep_quietly()
    {
        // Windows reports no closed pipe to a console program, so there the sweep is one that ends by itself.
        using Process sweep = Start("sweep", Decay, "--vary", OperatingSystem.IsWindows() ? "k=0:1:1e6" : Endless);
        Assert.Equal("k,final(x),final(half)", sweep.StandardOutput.ReadLine());
        sweep.StandardOutput.Close();
        Assert.Equal("", sweep.StandardError.ReadToEnd());
        sweep.WaitForExit();
        Assert.Equal(0, sweep.ExitCode);
    }

    private Process Start(params string[] args) => Process.Start(
        new ProcessStartInfo("dotnet", [typeof(CommandLine).Assembly.Location, .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["MODELLANG_CACHE"] = folder.PathOf("cache"), ["LC_ALL"] = "de_DE.UTF-8" },
        })!;

    private sealed class Refusing : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space left on device");
    }
}
