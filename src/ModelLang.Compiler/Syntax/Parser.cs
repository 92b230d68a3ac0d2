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
            return SyntaxRules.TooLarge.At(
                start, $"The file has more than {MaxCharacters / 1_000_000} million characters. {SyntaxRules.Shorten}");
        }

        return source.Content.Contains('\0', StringComparison.Ordinal)
            ? SyntaxRules.NotText.At(start, "This is not a text file. Save the model as plain text, in UTF-8.")
            : null;
    }
}
