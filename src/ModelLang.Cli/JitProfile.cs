using System.Runtime;
using ModelLang.Compiler.Assemblies;

namespace ModelLang.Cli;

/// <summary>
/// Lets a second core prepare the methods that the same command needed before. The runtime trusts a profile, so
/// each process plays and records a copy of its own, and shares it only when it is whole.
/// </summary>
internal sealed class JitProfile(string? cacheFolder, string command) : IDisposable
{
    private readonly string? folder = cacheFolder is null ? null : Path.Combine(cacheFolder, "startup");
    private string? shared, own;
    private bool isCompiling;

    public void Start()
    {
        if (command is "run" or "sweep" or "r0" or "fit")
        {
            Play("cached");
        }
    }

    /// <summary>The model is not cached after all, so other methods lie ahead.</summary>
    public void ExpectCompiling()
    {
        if (!isCompiling)
        {
            isCompiling = true;
            Stop(share: false);
            Play("fresh");
            if (!File.Exists(shared) && command is not ("check" or "derive") && Environment.ProcessorCount > 1)
            {
                new Thread(RoslynCompiler.WarmUp) { IsBackground = true }.Start();
            }
        }
    }

    public void Dispose() => Stop(share: true);

    private static void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // A profile only saves time.
        }
    }

    private void Play(string kind) => Attempt(() =>
    {
        if (folder is null || Environment.ProcessorCount == 1)
        {
            return;
        }

        Directory.CreateDirectory(folder);
        shared = Path.Combine(folder, $"{command}-{kind}-{typeof(JitProfile).Module.ModuleVersionId:N}");
        string copy = $"{shared}.{Path.GetRandomFileName()}";
        if (File.Exists(shared))
        {
            File.Copy(shared, copy);
        }

        own = copy;
        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
    });

    // The latest profile is the best guess at the next run, unless it is short because its run ended early.
    private void Stop(bool share) => Attempt(() =>
    {
        if (own is null)
        {
            return;
        }

        ProfileOptimization.StartProfile(null);
        var recorded = new FileInfo(own);
        own = null;
        if (share && recorded.Exists && (!File.Exists(shared) || new FileInfo(shared).Length < 2 * recorded.Length))
        {
            recorded.MoveTo(shared!, overwrite: true);
            RemoveOld();
        }
        else
        {
            recorded.Delete();
        }
    });

    // What other releases and killed processes left.
    private void RemoveOld()
    {
        foreach (FileInfo file in new DirectoryInfo(folder!).GetFiles("*-*-*"))
        {
            if (file.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-30))
            {
                file.Delete();
            }
        }
    }
}
