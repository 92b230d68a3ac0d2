using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class DiagnosticsFeature
{
    public static Finding[] Of(Snapshot snapshot) => [.. snapshot.Diagnostics.Select(one => Describe(snapshot, one))];

    /// <summary>A problem in another file shows on the import that leads there, and links to its own place.</summary>
    public static Finding Describe(Snapshot snapshot, Diagnostic diagnostic)
    {
        SourceSpan span = diagnostic.Span;
        var finding =
            new Finding(TextRange.Of(span), diagnostic.IsError ? 1 : 2, diagnostic.Rule.Code, diagnostic.Message);
        return span.Source == snapshot.Source ? finding : finding with
        {
            Range = TextRange.Of(ImportOf(snapshot, span.Source)),
            Message = $"In {Path.GetFileName(span.Source.Path)}, line {span.Line}: {diagnostic.Message}",
            RelatedInformation = DefinitionFeature.Locate(snapshot, span) is { } place
                ? [new(place, "The problem is here.")]
                : null,
        };
    }

    public static Finding Crash(Exception problem) =>
        new(default, 1, null, $"ModelLang itself is at fault: {problem.Message} Please report this with the model.");

    // Files are listed depth first, so each follows the direct import that brought it in.
    private static SourceSpan ImportOf(Snapshot snapshot, SourceText file)
    {
        var imports = snapshot.Tree.Statements.OfType<ImportStatement>().SelectMany(import => import.Targets)
            .ToLookup(target => DefinitionFeature.Imported(snapshot, target));
        var before = snapshot.Compilation.Trees.Select(tree => tree.Source).TakeWhile(source => source != file);
        return before.Append(file).Reverse().SelectMany(source => imports[source]).FirstOrDefault()?.Span
            ?? new SourceSpan(snapshot.Source, 0, 0);
    }
}
