namespace ModelLang.Compiler.Text;

internal sealed class DiskReader : IFileReader
{
    private const int MaxBytes = 512 << 20;

    public static DiskReader Instance { get; } = new();

    public byte[] Read(string path)
    {
        try
        {
            // A pipe or a device has no length to check, and may have no end.
            using var file =
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var content = new MemoryStream(file.CanSeek && file.Length <= MaxBytes ? (int)file.Length : 0);
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                if (content.Length + count > MaxBytes || (file.CanSeek && file.Length > MaxBytes))
                {
                    throw new IOException($"'{path}' is larger than the limit of {MaxBytes >> 20} MB");
                }

                content.Write(buffer, 0, count);
            }

            return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
        }
        catch (Exception problem)
            when (problem is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new IOException($"there is no file '{path}'");
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file" : $"no permission to read '{path}'");
        }
    }
}
