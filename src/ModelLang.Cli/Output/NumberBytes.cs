using System.Globalization;

namespace ModelLang.Cli.Output;

/// <summary>A number as the shortest text that reads back the same.</summary>
internal static class NumberBytes
{
    public const int Longest = 32;

    /// <returns>The number of bytes written.</returns>
    public static int Write(double value, Span<byte> text)
    {
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }
}
