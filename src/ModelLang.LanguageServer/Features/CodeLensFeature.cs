using ModelLang.Compiler.Syntax;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

/// <summary>
/// R0 above the model's <c>infected</c>. The lens appears at once, and gets its number when resolved.
/// </summary>
internal static class CodeLensFeature
{
    public static CodeLens[] Answer(Snapshot snapshot) =>
        (snapshot.Words.FirstOrDefault(word => word.Kind == TokenKind.Infected)
            ?? snapshot.Words.FirstOrDefault(word => IsMark(snapshot, word))) is { } anchor
            ? [new CodeLens(TextRange.Of(anchor.Span), snapshot.Document.Uri)]
            : [];

    public static CodeLens Resolve(CodeLens lens, R0Summary r0) => lens with { Command = new LensCommand(r0.Headline) };

    /// <summary>
    /// Whether this is the built-in <c>new</c>, which gives an R0 to a model without <c>infected</c>.
    /// </summary>
    public static bool IsMark(Snapshot snapshot, Word word) =>
        word is { IsName: true, Text: "new" } && snapshot.Names.Of(word) is null;
}
