using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Syntax;

/// <summary>Parses a file one statement at a time, so that an error in one leaves the others whole.</summary>
internal static class Parser
{
    public const int MaxNesting = 500;
    public const int MaxCharacters = 20_000_000;
    public const int MaxStatementTokens = 2_000_000;
    public const int MaxFileTokens = 3_000_000;
    public const int MaxErrors = 100;

    public static SyntaxTree Parse(SourceText source)
    {
        if (Refusal(source) is { } refusal)
        {
            return new SyntaxTree(source, [new BrokenStatement(refusal.Span, null, [], [])], [refusal]);
        }

        var (runs, comments) = Tokenizer.Read(source);
        var parser = new StatementParser(new Descriptions(source, comments));
        var statements = ImmutableArray.CreateBuilder<StatementSyntax>(runs.Length);
        var errors = ImmutableArray.CreateBuilder<Diagnostic>();
        foreach (TokenRun run in runs)
        {
            if (errors.Count > MaxErrors)
            {
                statements.Add(Salvage.From(run));
                continue;
            }

            try
            {
                statements.Add(parser.Parse(run));
            }
            catch (ModelException failure)
            {
                statements.Add(Salvage.From(run));
                Diagnostic error = failure.Diagnostics[0];
                errors.Add(errors.Count < MaxErrors ? error : SyntaxRules.TooManyErrors.At(
                    error.Span, $"The file has more than {MaxErrors} syntax errors, so the rest was not checked."));
            }
        }

        return new SyntaxTree(source, statements.MoveToImmutable(), errors.DrainToImmutable());
    }

    /// <summary>Why the file is not read at all, if so.</summary>
    public static Diagnostic? Refusal(SourceText source)
    {
        var start = new SourceSpan(source, 0, 0);
        if (source.Content.Length > MaxCharacters)
        {
            return TooLarge(source, MaxCharacters, "characters");
        }

        if (source.Content.Length > MaxFileTokens && CountWords(source.Content) > MaxFileTokens)
        {
            return TooLarge(source, MaxFileTokens, "words and signs");
        }

        return source.Content.Contains('\0', StringComparison.Ordinal)
            ? SyntaxRules.NotText.At(start, "This is not a text file. Save the model as plain text, in UTF-8.")
            : null;
    }

    /// <summary>Refuses, before it is decoded, a file that is too long in every encoding.</summary>
    /// <exception cref="ModelException">It is.</exception>
    public static void CheckLength(string path, byte[] bytes)
    {
        if (bytes.Length > 4 * (MaxCharacters + 1))
        {
            throw new ModelException(TooLarge(new SourceText(path, ""), MaxCharacters, "characters"));
        }
    }

    private static Diagnostic TooLarge(SourceText source, int limit, string what) => SyntaxRules.TooLarge.At(
        new SourceSpan(source, 0, 0),
        $"The file has more than {limit / 1_000_000} million {what}. {SyntaxRules.Shorten}");

    // About the number of tokens, without the memory that they would take.
    private static int CountWords(string text)
    {
        int count = 0;
        bool inComment = false, inWord = false;
        foreach (char next in text)
        {
            inComment = next == '#' || (inComment && next is not ('\n' or '\r'));
            bool isPart = char.IsLetterOrDigit(next) || next is '_' or '.';
            count += inComment || char.IsWhiteSpace(next) || (inWord && isPart) ? 0 : 1;
            inWord = isPart;
        }

        return count;
    }
}
