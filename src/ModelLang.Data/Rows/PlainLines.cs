namespace ModelLang.Data.Rows;

/// <summary>Text with one line feed to each line, so that lines count alike whichever system wrote them.</summary>
internal sealed class PlainLines(TextReader source, char separator) : TextReader
{
    private bool afterReturn;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int kept = 0;
        while (kept < buffer.Length && source.Read(buffer[kept..]) is > 0 and int read)
        {
            foreach (char c in buffer.Slice(kept, read))
            {
                if (c != '\n' || !afterReturn)
                {
                    buffer[kept++] = c == '\r' ? '\n' : c == '\t' && separator == ' ' ? ' ' : c;
                }

                afterReturn = c == '\r';
            }
        }

        return kept;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
