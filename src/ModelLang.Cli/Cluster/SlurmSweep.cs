using System.Security.Cryptography;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Text;
using ModelLang.Engine;
using ModelLang.Engine.Building;
using ModelLang.Engine.Sweeping;

namespace ModelLang.Cli.Cluster;

/// <summary>A sweep in parts on a cluster. Whatever interrupts it, the same command takes up what is left.</summary>
internal sealed class SlurmSweep : IDisposable
{
    private const string Script = "task.sh", Job = "job";
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly Terminal terminal;
    private readonly SlurmRequest request;
    private readonly PartsFolder folder;

    /// <summary>Copies the model and the samples beside the parts, so that later edits cannot reach a task.</summary>
    public SlurmSweep(
        Terminal terminal, SlurmRequest request, SweepPoints points, Workspace workspace,
        Func<Workspace, ISweep> prepare)
    {
        (this.terminal, this.request) = (terminal, request);
        IReadOnlyList<string> columns = prepare(workspace).Columns;
        byte[] samples = request.SamplesPath is null ? [] : DiskReader.Instance.Read(request.SamplesPath);
        folder = new PartsFolder(request.OutPath, Fingerprint(workspace, samples));
        Results = new PartReader(folder, request.Parts, points, columns);

        string dll = ModelBuilder.Build(workspace, folder.Root, withSource: false)[0];
        folder.Write(TaskScript.Samples, samples);
        folder.Write(Script, TaskScript.Of(request, folder.Root, dll));

        // This fills the cache that the tasks share, so none of them compiles.
        prepare(Workspace.Open(dll, [], DiskReader.Instance, new CompileCache(folder.PathOf(TaskScript.Cache))));
    }

    /// <summary>The rows, once <see cref="Compute"/> has returned.</summary>
    public ISweep Results { get; }

    private List<int> Missing => [.. Enumerable.Range(1, request.Parts).Where(part => !File.Exists(folder.Part(part)))];

    public void Compute()
    {
        if (folder.Read(Job) is string earlier && Missing.Count > 0 && terminal.Scheduler.IsActive(earlier))
        {
            terminal.Error.WriteLine($"Job {earlier} is still computing this sweep; waiting for it.");
            Await(earlier);
        }

        if (Missing is { Count: > 0 } parts)
        {
            string job = terminal.Scheduler.Submit(folder.PathOf(Script), parts, request.Options);
            folder.Write(Job, job);
            terminal.Error.WriteLine($"Submitted job {job} for parts {Slurm.Ranges(parts)} of {request.Parts}.");
            Await(job);
        }

        if (Missing is [int first, ..] failed)
        {
            throw new IOException($"parts {Slurm.Ranges(failed)} of {request.Parts} did not finish (see "
                + $"'{folder.Log(first)}'); run the same command again to compute only those");
        }
    }

    /// <summary>Passes the tasks' warnings on, and removes the parts. Call it once the result is safe.</summary>
    public void Finish()
    {
        foreach (string line in Enumerable.Range(1, request.Parts).Select(folder.Log).Where(File.Exists)
            .SelectMany(File.ReadLines).Where(line => line.StartsWith("warning:", StringComparison.Ordinal))
            .Distinct())
        {
            terminal.Error.WriteLine(line);
        }

        folder.Delete();
    }

    public void Dispose() => folder.Dispose();

    private string Fingerprint(Workspace workspace, byte[] samples)
    {
        string asked =
            string.Join('\0', [$"{typeof(SlurmSweep).Module.ModuleVersionId} {request.Parts}", .. request.Flags]);
        byte[][] pieces =
            [CarriedModel.Of(workspace.Compilation.Files, workspace.Given).Serialize(), samples,
                Terminal.Utf8.GetBytes(asked)];
        return Convert.ToHexStringLower(SHA256.HashData([.. pieces.SelectMany(SHA256.HashData)])) + "\n";
    }

    // The pauses grow, since a cluster's controller serves everybody.
    private void Await(string job)
    {
        using var progress = new ProgressLine(terminal, request.Parts, "parts");
        for (var pause = TimeSpan.FromSeconds(0.5); Missing.Count > 0 && terminal.Scheduler.IsActive(job); pause *= 1.1)
        {
            pause = pause < LongestPause ? pause : LongestPause;
            progress.Show(request.Parts - Missing.Count);
            if (terminal.Cancellation.WaitHandle.WaitOne(pause))
            {
                terminal.Error.WriteLine($"Job {job} goes on. The same command collects it; 'scancel {job}' stops it.");
                terminal.Cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
