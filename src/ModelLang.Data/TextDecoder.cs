using System.Text;
using System.Text.Unicode;

namespace ModelLang.Data;

/// <summary>Turns the bytes of a model or a table into text, whichever editor or spreadsheet saved them.</summary>
internal static class TextDecoder
{
    private const int SampleBytes = 4096;

    /// <summary>
    /// Decodes UTF-8, UTF-16 or UTF-32 by the byte-order mark, which is dropped. Without one: UTF-16 where the zero
    /// bytes show it, else UTF-8 where it is valid, else Windows-1252. Never throws.
    /// </summary>
    public static string Decode(byte[] bytes)
    {
        (Encoding encoding, int start) = Detect(bytes);
        return encoding.GetString(bytes, start, bytes.Length - start);
    }

    /// <summary>The same text as a stream, for files too large to hold twice.</summary>
    public static TextReader Open(byte[] bytes)
    {
        (Encoding encoding, int start) = Detect(bytes);
        var stream = new MemoryStream(bytes, start, bytes.Length - start, writable: false);
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14);
    }

    private static (Encoding Encoding, int Start) Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        // A tool that adds a mark to a file that has one leaves two.
        [0xEF, 0xBB, 0xBF, 0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 6),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ => (UnmarkedUtf16(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252()), 0),
    };

    // Digits, Latin letters and line ends all have a zero high byte, and no 8-bit text holds zeros at all.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> sample = bytes[..Math.Min(bytes.Length, SampleBytes)];
        if (bytes.Length % 2 != 0 || !sample.Contains((byte)0))
        {
            return null;
        }

        int littleEndian = 0, bigEndian = 0;
        for (int i = 0; i < sample.Length; i += 2)
        {
            littleEndian += sample[i] != 0 && sample[i + 1] == 0 ? 1 : 0;
            bigEndian += sample[i] == 0 && sample[i + 1] != 0 ? 1 : 0;
        }

        int quarter = sample.Length / 8;
        if (littleEndian > quarter && littleEndian > 8 * bigEndian)
        {
            return Encoding.Unicode;
        }

        return bigEndian > quarter && bigEndian > 8 * littleEndian ? Encoding.BigEndianUnicode : null;
    }

    // A method of its own, so that the code pages are loaded only for a file that needs them.
    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
}
