using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Documents;

/// <summary>
/// The disk, as far as merely opening a model may reach it. Reading a network path offers its host the user's
/// login, and reading a pipe or a device can block for ever or swallow the protocol's own input.
/// </summary>
internal sealed class GuardedDisk(bool allowsNetwork) : IFileReader
{
    private const int MostLinks = 40;

    public byte[] Read(string path)
    {
        // Pipes and devices have no length, so they pass for empty files and are never opened.
        FileInfo file = Locate(path);
        return !file.Exists && !Directory.Exists(file.FullName) ? throw new IOException($"there is no file '{path}'")
            : file is { Exists: true, Length: 0 } ? []
            : DiskReader.Instance.Read(file.FullName);
    }

    /// <summary>Differs after the file has been written, made or deleted.</summary>
    public (long Length, DateTime Written) Stamp(string path)
    {
        try
        {
            return Locate(path) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : default;
        }
        catch (IOException)
        {
            return default;
        }
    }

    /// <summary>The models in a folder and below it, leaving out hidden folders and links.</summary>
    public IEnumerable<string> Models(string folder, int depth)
    {
        try
        {
            string real = Locate(folder).FullName;
            return Directory.EnumerateFiles(real, "*.model", new EnumerationOptions
            {
                RecurseSubdirectories = true,
                MaxRecursionDepth = depth,
                AttributesToSkip = FileAttributes.Hidden | FileAttributes.System | FileAttributes.ReparsePoint,
            }).Select(file => Path.Join(folder, Path.GetRelativePath(real, file)));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>Follows links one at a time, so that each target is judged before the system goes there.</summary>
    private FileInfo Locate(string path)
    {
        if (!Path.IsPathRooted(path) && !FilePaths.IsNetwork(path))
        {
            throw new IOException($"save this model first, so that '{path}' can be looked for beside it");
        }

        var parts = new Stack<string>();
        string reached = Enter(path, "");
        try
        {
            for (int links = 0; parts.TryPop(out string? part);)
            {
                var next = new FileInfo(Path.Join(reached, part));
                reached = next.LinkTarget is not { } target ? next.FullName
                    : links++ < MostLinks ? Enter(target, reached)
                    : throw new IOException($"the links in '{path}' go round in a circle");
            }

            return new FileInfo(reached);
        }
        catch (Exception problem) when (problem is ArgumentException or UnauthorizedAccessException)
        {
            throw new IOException($"there is no readable file '{path}'");
        }

        string Enter(string target, string folder)
        {
            if (FilePaths.IsNetwork(target) && !allowsNetwork)
            {
                throw new IOException(
                    $"'{target}' is a network path, which the editor reads only in a trusted workspace "
                    + "(the server's option networkPaths)");
            }

            string root = Path.GetPathRoot(target) ?? "";
            foreach (string part in target[root.Length..].Split(['/', Path.DirectorySeparatorChar]).Reverse())
            {
                parts.Push(part);
            }

            return root.Length > 0 ? root : folder;
        }
    }
}
