using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Syntax;

/// <summary>A word, a sign or a comment. <c>StartsLine</c> says that only spaces stand before it on its line.</summary>
internal readonly record struct Token(TokenKind Kind, SourceSpan Span, bool StartsLine = false)
{
    public string Text => Span.Text;

    public bool IsKeyword => Kind is >= TokenKind.Model and <= TokenKind.In;

    public bool IsStatementWord => Kind is >= TokenKind.Model and <= TokenKind.When;

    public bool IsInnerWord => Kind is >= TokenKind.From and <= TokenKind.Continuous;

    public bool IsReserved => Kind is >= TokenKind.If and <= TokenKind.In;

    /// <summary>A name, or a keyword that may serve as one.</summary>
    public bool CanBeName => Kind == TokenKind.Name || IsStatementWord || IsInnerWord;

    public bool IsOperator => Kind is >= TokenKind.Plus and <= TokenKind.NotEqual;

    public bool IsComparison => Kind is >= TokenKind.Less and <= TokenKind.NotEqual;

    public bool Opens => Kind is TokenKind.OpenRound or TokenKind.OpenSquare or TokenKind.OpenBrace;

    public bool Closes => Kind is TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseBrace;

    /// <summary>By how much the token deepens the brackets.</summary>
    public int Nesting => Opens ? 1 : Closes ? -1 : 0;

    public bool EndsValue => Closes
        || Kind is TokenKind.Name or TokenKind.Number or TokenKind.String or TokenKind.Primes or TokenKind.Superscript;

    public bool Touches(Token next) => Span.End == next.Span.Start;
}
