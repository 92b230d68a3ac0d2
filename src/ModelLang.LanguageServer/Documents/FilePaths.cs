namespace ModelLang.LanguageServer.Documents;

/// <summary>Turns the protocol's addresses into paths and back, without touching any file.</summary>
internal static class FilePaths
{
    public static StringComparer Comparer { get; } =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The path of a <c>file:</c> address; null for any other, such as that of an unsaved file.</summary>
    public static string? FromUri(string uri)
    {
        if (!uri.StartsWith("file:", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        // System.Uri misreads the drive in VS Code's file:///c%3A/.
        string path = Uri.UnescapeDataString(uri["file:".Length..]);
        path = path.StartsWith("///", StringComparison.Ordinal) ? path[2..]
            : path.StartsWith("//localhost/", StringComparison.Ordinal) ? path["//localhost".Length..]
            : path;
        return Normalize(OperatingSystem.IsWindows() && path is ['/', _, ':', ..] ? path[1..] : path);
    }

    public static string ToUri(string path)
    {
        string escaped = string.Join('/', path.Split(Path.DirectorySeparatorChar).Select(
            (part, i) => i == 0 ? part : Uri.EscapeDataString(part)));
        return (IsNetwork(path) ? "file:" : escaped.StartsWith('/') ? "file://" : "file:///") + escaped;
    }

    /// <summary>
    /// The one spelling of a path. Windows may contact a host to find that, so a network path keeps its own.
    /// </summary>
    public static string Normalize(string path) => IsNetwork(path) || !Path.IsPathRooted(path) || path.Contains('\0')
        ? path.Replace('/', Path.DirectorySeparatorChar)
        : Path.GetFullPath(path);

    /// <summary>
    /// <c>\\host\share</c> in either kind of slash, and the device paths of Windows, which can lead there.
    /// </summary>
    public static bool IsNetwork(string path) =>
        path is ['/' or '\\', '/' or '\\', ..] or ['/' or '\\', '?', '?', '/' or '\\', ..];
}
