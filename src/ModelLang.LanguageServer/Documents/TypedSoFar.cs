using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Documents;

/// <summary>The statement that is being typed, up to the cursor. Its last token is the word in progress.</summary>
internal sealed class TypedSoFar
{
    private TypedSoFar(TokenRun run, SourceText source, int offset)
    {
        Run = run;
        Current = new SourceSpan(source, run[run.Count - 1].Span.Start, offset);
        var open = new Stack<(int Position, int Commas)>();
        for (int i = 0; i < run.Count; i++)
        {
            if (run[i].Opens)
            {
                open.Push((i, 0));
            }
            else if ((run[i].Closes || run[i].Kind == TokenKind.Comma) && open.TryPop(out var inner) && !run[i].Closes)
            {
                open.Push((inner.Position, inner.Commas + 1));
            }
        }

        Brackets = [.. open];
    }

    public TokenRun Run { get; }

    /// <summary>The word in progress, in the real text. It may be empty.</summary>
    public SourceSpan Current { get; }

    public Token Last => Run[Run.Count - 1];

    public Token Previous => Run[Run.Count - 2];

    /// <summary>The brackets that are still open, innermost first, each with the commas typed in it.</summary>
    public IReadOnlyList<(int Position, int Commas)> Brackets { get; }

    /// <summary>Null inside a comment.</summary>
    public static TypedSoFar? At(SourceText source, int offset)
    {
        // A stand-in for the next letter makes the tokenizer decide which statement the cursor belongs to.
        var typed = new SourceText(source.Path, string.Concat(source.Content.AsSpan(0, offset), "_"));
        return Parser.Refusal(typed) is null && Tokenizer.Read(typed).Statements is [.., var run]
            && run.Span.End > offset
            ? new TypedSoFar(run, source, offset)
            : null;
    }
}
