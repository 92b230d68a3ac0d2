using ModelLang.Compiler;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class ReferencesFeature
{
    public static Location[] Answer(
        Snapshot snapshot, int offset, bool withDeclaration, Neighbours neighbours, CancellationToken cancellation)
    {
        if (snapshot.Names.Of(snapshot.WordAt(offset)) is not { } target)
        {
            return [];
        }

        List<Compilation> models = target.IsLocal ? [snapshot.Compilation] : neighbours.Of(snapshot, cancellation);
        return [.. Occurrences(snapshot, target, models)
            .Where(span => withDeclaration || Neighbours.KeyOf(span) != Neighbours.KeyOf(target.Span))
            .Select(span => DefinitionFeature.Locate(snapshot, span)).OfType<Location>()];
    }

    public static DocumentHighlight[] Highlight(Snapshot snapshot, int offset) =>
        snapshot.Names.Of(snapshot.WordAt(offset)) is not { } target ? [] :
        [
            .. Occurrences(snapshot, target, [snapshot.Compilation]).Where(span => span.Source == snapshot.Source)
                .Select(span => new DocumentHighlight(TextRange.Of(span))),
        ];

    /// <summary>
    /// Each place that names a declaration, once and in order. A state and its derivatives are one name.
    /// </summary>
    public static List<SourceSpan> Occurrences(Snapshot snapshot, Declaration target, IEnumerable<Compilation> models)
    {
        string key = Neighbours.KeyOf(Stem(snapshot.Names, target).Span), name = target.Span.Text;
        return [.. models.Select(model => model == snapshot.Compilation ? snapshot.Names : new NameIndex(model))
            .SelectMany(names => names.Bound.Where(
                use => use.Key.Text == name && Neighbours.KeyOf(Stem(names, use.Value).Span) == key))
            .Select(use => use.Key).DistinctBy(Neighbours.KeyOf).OrderBy(Neighbours.KeyOf, StringComparer.Ordinal)];
    }

    private static Declaration Stem(NameIndex names, Declaration declaration) =>
        declaration.Name.EndsWith('\'') ? names.Find(declaration.Span.Text) ?? declaration : declaration;
}
