namespace ModelLang.Compiler.Assemblies;

internal static class AtomicFile
{
    /// <summary>
    /// Writes beside the file and then renames, so the file is always whole: the old one or the new one.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        FileInfo file = CheckPlace(path);
        if (IsDevice(file))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        string target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true))!.FullName;
        string partial = $"{target}.{Path.GetRandomFileName()[..8]}.partial";
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(partial, File.GetUnixFileMode(target));
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException($"cannot write '{path}': no permission; choose another folder");
        }
        catch (IOException problem) when (problem.Message.Contains(partial, StringComparison.Ordinal))
        {
            string cause = problem is FileNotFoundException ? "no file can be made there"
                : problem.Message.Split(" : '")[0];
            throw new IOException($"cannot write '{path}': {cause}", problem);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    /// <exception cref="IOException">No file can stand at this path.</exception>
    public static FileInfo CheckPlace(string path)
    {
        var file = new FileInfo(path.Length == 0 ? "." : path);
        return Directory.Exists(file.FullName) ? throw new IOException($"cannot write '{path}': it is a folder")
            : !file.Directory!.Exists ? throw new IOException($"cannot write '{path}': its folder does not exist")
            : file;
    }

    // Renaming onto /dev/null or /dev/stdout would replace the device.
    private static bool IsDevice(FileInfo file) =>
        file.Exists && file.DirectoryName is "/dev" or "/dev/fd" or "/proc/self/fd";
}
