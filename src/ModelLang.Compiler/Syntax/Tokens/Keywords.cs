using System.Collections.Immutable;
using ModelLang.Compiler.Syntax.Generated;

namespace ModelLang.Compiler.Syntax;

/// <summary>The words of the language, and where those that are not reserved count as names.</summary>
internal static class Keywords
{
    public static ImmutableArray<string> Statement => Between(TokenKind.Model, TokenKind.When);

    public static ImmutableArray<string> Inner => Between(TokenKind.From, TokenKind.Continuous);

    public static ImmutableArray<string> Reserved => Between(TokenKind.If, TokenKind.In);

    /// <summary>How the grammar spells a word or sign, or null when it has several spellings.</summary>
    public static string? Spelling(TokenKind kind) =>
        ModelLangLexer.DefaultVocabulary.GetLiteralName((int)kind)?.Trim('\'');

    /// <summary>What a statement that starts with this word declares, if anything.</summary>
    public static DeclarationKind? Declares(string? word) => word switch
    {
        "parameter" => DeclarationKind.Parameter,
        "constant" => DeclarationKind.Constant,
        "state" => DeclarationKind.State,
        "let" => DeclarationKind.Let,
        "output" => DeclarationKind.Output,
        "function" => DeclarationKind.Function,
        "index" => DeclarationKind.Index,
        _ => null,
    };

    /// <summary>Turns into names the words that stand where a name belongs.</summary>
    public static void Resolve(TokenRun statement)
    {
        int arrow = statement.Find(TokenKind.Arrow);
        for (int i = 0; i < statement.Count; i++)
        {
            if (statement[i].CanBeName && !IsKeyword(statement, i, arrow))
            {
                statement.Retag(i, TokenKind.Name);
            }
        }
    }

    private static bool IsKeyword(TokenRun statement, int position, int arrow)
    {
        if (position == 0)
        {
            return statement[0].IsStatementWord && !StartsWithState(statement, arrow >= 0);
        }

        TokenKind opening = statement[0].Kind;
        Token before = statement[position - 1];
        Token after = statement[position + 1];
        return statement[position].Kind switch
        {
            TokenKind.Discrete or TokenKind.Continuous => before.Kind == TokenKind.Time,
            TokenKind.From when opening == TokenKind.Every => before.EndsValue,
            TokenKind.From or TokenKind.To or TokenKind.Step =>
                opening == TokenKind.Simulate && (position == 1 || before.EndsValue),
            TokenKind.After => arrow >= 0 && position > arrow && (before.Kind is TokenKind.Arrow or TokenKind.Number
                ? after.Kind == TokenKind.Name
                : before.EndsValue),
            _ => false,
        };
    }

    private static bool StartsWithState(TokenRun statement, bool hasArrow) => statement[1].Kind switch
    {
        TokenKind.Arrow or TokenKind.Comma or TokenKind.Primes or TokenKind.Assign => true,
        TokenKind.Plus => hasArrow,
        TokenKind.OpenRound or TokenKind.OpenSquare =>
            hasArrow || statement[statement.AfterTarget()].Kind == TokenKind.Assign,
        _ => false,
    };

    private static ImmutableArray<string> Between(TokenKind first, TokenKind last) =>
        [.. Enumerable.Range((int)first, last - first + 1).Select(kind => Spelling((TokenKind)kind)!)];
}
