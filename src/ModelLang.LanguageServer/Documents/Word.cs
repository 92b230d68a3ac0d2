using System.Collections.Immutable;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Documents;

/// <summary>What a name stands for where that follows from its place alone.</summary>
internal enum Place
{
    Anywhere,
    Unit,
    Module,
    Title,
}

/// <summary>A token or a comment, and the kind of place that it stands in.</summary>
internal sealed record Word(Token Token, Place Place)
{
    public TokenKind Kind => Token.Kind;

    public SourceSpan Span => Token.Span;

    public string Text => Token.Text;

    /// <summary>Whether it can refer to a declaration or to something built in.</summary>
    public bool IsName => Kind == TokenKind.Name && Place == Place.Anywhere;

    /// <summary>In the order of the text, however broken that is.</summary>
    public static ImmutableArray<Word> AllOf(SourceText source)
    {
        if (Parser.Refusal(source) is not null)
        {
            return [];
        }

        var (statements, comments) = Tokenizer.Read(source);
        return [.. statements.SelectMany(Of).Concat(comments.Select(comment => new Word(comment, Place.Anywhere)))
            .OrderBy(word => word.Span.Start)];
    }

    public static IEnumerable<Word> Of(TokenRun statement)
    {
        Place place = statement[0].Kind switch
        {
            TokenKind.Import => Place.Module,
            TokenKind.Model => Place.Title,
            _ => Place.Anywhere,
        };
        for (int i = 0; i < statement.Count; i++)
        {
            yield return new Word(statement[i], place);
            place = statement[i].Kind switch
            {
                TokenKind.OpenBrace => Place.Unit,
                TokenKind.CloseBrace => Place.Anywhere,
                _ => place,
            };
        }
    }
}
