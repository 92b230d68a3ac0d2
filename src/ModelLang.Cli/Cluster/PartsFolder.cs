using ModelLang.Compiler.Assemblies;

namespace ModelLang.Cli.Cluster;

/// <summary>
/// The folder beside a result in which its parts gather. It belongs to one sweep, named by a fingerprint, and to
/// one process at a time. A part's file appears only when it is whole.
/// </summary>
internal sealed class PartsFolder : IDisposable
{
    private const string FingerprintName = "fingerprint", LockName = "lock";

    private readonly FileStream guard;

    public PartsFolder(string outPath, string fingerprint)
    {
        string shown = outPath + ".parts";
        Root = Directory.CreateDirectory(shown).FullName;
        bool isNew = Directory.EnumerateFileSystemEntries(Root).All(entry => Path.GetFileName(entry) == LockName);
        if (!isNew && Read(FingerprintName) != fingerprint)
        {
            throw new IOException($"'{shown}' holds the parts of another sweep: the model, the grid, a flag or the "
                + "tool's version differs; delete that folder, or name another --out");
        }

        try
        {
            guard = new FileStream(PathOf(LockName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            throw new IOException($"another process is collecting '{shown}'; wait for it, or stop it");
        }

        Write(FingerprintName, fingerprint);
    }

    public string Root { get; }

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Part(int number) => PathOf($"part-{number}.csv");

    public string Log(int number) => PathOf($"part-{number}.log");

    public string? Read(string name) => File.Exists(PathOf(name)) ? File.ReadAllText(PathOf(name)) : null;

    public void Write(string name, string text) => Write(name, Output.Terminal.Utf8.GetBytes(text));

    public void Write(string name, byte[] bytes) => AtomicFile.Write(PathOf(name), stream => stream.Write(bytes));

    public void Delete()
    {
        guard.Dispose();
        Directory.Delete(Root, recursive: true);
    }

    public void Dispose() => guard.Dispose();
}
