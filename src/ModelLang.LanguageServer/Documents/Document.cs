using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Documents;

/// <summary>One version of a file that is open in the editor.</summary>
internal sealed record Document(string Uri, int? Version, SourceText Text)
{
    public string Path => Text.Path;

    /// <summary>
    /// A document that is not on a disk gets a path with no folder, so its relative imports are not found.
    /// </summary>
    public static Document Open(string uri, int? version, string text) =>
        new(uri, version, new SourceText(FilePaths.FromUri(uri) ?? uri.Replace('/', '_').Replace('\\', '_'), text));

    public Document Apply(IEnumerable<ContentChange> changes, int? version) =>
        new(Uri, version, changes.Aggregate(Text, (text, change) =>
        {
            var (_, start, end) = change.Range?.SpanIn(text) ?? new SourceSpan(text, 0, text.Content.Length);
            return new SourceText(
                Path, string.Concat(text.Content.AsSpan(0, start), change.Text, text.Content.AsSpan(end)));
        }));
}
