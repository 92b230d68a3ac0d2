using Antlr4.Runtime;
using Antlr4.Runtime.Misc;

namespace ModelLang.Compiler.Syntax;

/// <summary>Gives the lexer whole code points while its positions stay UTF-16 offsets, as spans need.</summary>
internal sealed class CodePointStream(string text) : ICharStream
{
    public int Index { get; private set; }

    public int Size => text.Length;

    public string SourceName => IntStreamConstants.UnknownSourceName;

    public void Consume() => Index += char.IsSurrogatePair(text, Index) ? 2 : 1;

    public int LA(int i)
    {
        // A lexer without predicates looks at the next character only.
        ArgumentOutOfRangeException.ThrowIfNotEqual(i, 1);
        return Index >= text.Length ? IntStreamConstants.EOF
            : char.IsSurrogatePair(text, Index) ? char.ConvertToUtf32(text, Index)
            : text[Index];
    }

    public int Mark() => -1;

    public void Release(int marker)
    {
    }

    public void Seek(int index) => Index = index;

    public string GetText(Interval interval) => text[interval.a..Math.Min(interval.b + 1, text.Length)];
}
