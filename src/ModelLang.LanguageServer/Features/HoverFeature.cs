using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class HoverFeature
{
    public static async Task<Hover?> AnswerAsync(
        Snapshot snapshot, int offset, Func<Task<R0Summary>> r0, CancellationToken cancellation)
    {
        if (snapshot.WordAt(offset) is not { Kind: not TokenKind.Comment } word)
        {
            return null;
        }

        string? text = word.Kind == TokenKind.Infected || CodeLensFeature.IsMark(snapshot, word)
            ? Markdown.Join(Describe(snapshot, word), (await r0()).Details)
            : await OwnThread.Run(() => Describe(snapshot, word), cancellation);
        return text is null ? null : new Hover(new Markup(text), TextRange.Of(word.Span));
    }

    /// <summary>All that can be said without running the model.</summary>
    public static string? Describe(Snapshot snapshot, Word word) => word switch
    {
        _ when snapshot.Names.Of(word) is { } declaration => NameHover.Describe(snapshot, declaration),
        { IsName: true } => BuiltIns.Find(word.Text) is { } builtIn
            ? Markdown.Join(Markdown.Code(builtIn.Signature), Markdown.Text(builtIn.Description))
            : null,
        { Place: Place.Module, Kind: TokenKind.Name } => StandardLibrary.Find(word.Text) is { } module
            ? Markdown.Code(module.Statements.OfType<FunctionStatement>().Select(SignatureFeature.Of))
            : null,
        _ => snapshot.StatementAt(word.Span.Start) is { } statement and (FlowStatement or EquationStatement)
            ? FlowHover.Describe(snapshot, statement)
            : null,
    };
}
