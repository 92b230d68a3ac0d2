namespace ModelLang.Compiler.Text;

/// <summary>The compiler's only way to files: a disk, an editor's buffers, or the model that a DLL carries.</summary>
internal interface IFileReader
{
    /// <summary>
    /// The bytes of a file. The path is the model's own, or that of an import or a table joined to the folder
    /// of the file that names it.
    /// </summary>
    /// <exception cref="IOException">
    /// The file is missing or unreadable; the message says which, in plain words.
    /// </exception>
    byte[] Read(string path);
}
