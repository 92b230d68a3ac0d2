using System.Text;

namespace ModelLang.Cli.Output;

/// <summary>
/// Standard error. When it is closed or full there is nobody left to tell, and the exit status must do.
/// </summary>
internal sealed class ErrorWriter : TextWriter
{
    private Stream? stream;

    public override Encoding Encoding => Terminal.Utf8;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            (stream ??= Console.OpenStandardError()).Write(Encoding.GetBytes(value ?? ""));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            stream = Stream.Null;
        }
    }
}
