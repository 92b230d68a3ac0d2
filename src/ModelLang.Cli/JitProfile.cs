using System.Runtime;
using System.Text;
using ModelLang.Compiler.Assemblies;

namespace ModelLang.Cli;

/// <summary>
/// Lets a second core prepare the methods that the same command needed before. The runtime trusts a profile, so
/// each process plays and records a copy in a folder of its own, and shares it only when it is whole.
/// </summary>
internal sealed class JitProfile(string? cacheFolder, string[] args) : IDisposable
{
    private const string Recording = "profile";

    private readonly string? folder = cacheFolder is null ? null : Path.Combine(cacheFolder, "startup");
    private readonly string command = args is [string first, ..] ? first : "", line = string.Join('\n', args);
    private string? shared, own;
    private bool isCompiling;

    /// <summary>A hash of the command line that the shared profile was recorded with is kept beside it.</summary>
    private string Mark => shared + ".args";

    private string Signature => CompileCache.Checksum(Encoding.UTF8.GetBytes(line)).ToString("x", null);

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
            Dispose();
            Play("fresh");
            if (!File.Exists(shared) && command is not ("check" or "derive") && Environment.ProcessorCount > 1)
            {
                new Thread(RoslynCompiler.WarmUp) { IsBackground = true }.Start();
            }
        }
    }

    /// <summary>Keeps what a successful run needed, unless the same command line has done so already.</summary>
    public void Share() => Attempt(() =>
    {
        if (own is not null && !(File.Exists(shared) && File.Exists(Mark) && File.ReadAllText(Mark) == Signature))
        {
            ProfileOptimization.StartProfile(null);
            File.Move(Path.Combine(own, Recording), shared!, overwrite: true);
            File.WriteAllText(Mark, Signature);
            RemoveOld();
        }
    });

    // The runtime writes a profile a few bytes at a time, which is slow. It gives up at once if the folder is gone.
    public void Dispose() => Attempt(() =>
    {
        if (own is string used)
        {
            own = null;
            Directory.Delete(used, recursive: true);
            ProfileOptimization.StartProfile(null);
        }
    });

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

        shared = Path.Combine(folder, $"{command}-{kind}-{typeof(JitProfile).Module.ModuleVersionId:N}");
        own = Directory.CreateDirectory($"{shared}.{Path.GetRandomFileName()}").FullName;
        if (File.Exists(shared))
        {
            File.Copy(shared, Path.Combine(own, Recording));
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.Combine(Path.GetFileName(own), Recording));
    });

    // What other releases and killed processes left.
    private void RemoveOld()
    {
        foreach (FileSystemInfo entry in new DirectoryInfo(folder!).GetFileSystemInfos("*-*-*"))
        {
            if (entry.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-30))
            {
                File.Delete(entry is DirectoryInfo ? Path.Combine(entry.FullName, Recording) : entry.FullName);
                entry.Delete();
            }
        }
    }
}
