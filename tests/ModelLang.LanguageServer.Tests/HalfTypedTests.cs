using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Features;
using ModelLang.LanguageServer.Protocol;
using ModelLang.Tests;

namespace ModelLang.LanguageServer.Tests;

public class HalfTypedTests
{
    public static TheoryData<string> Samples => [.. Directory
        .GetFiles(Repository.PathOf("samples"), "*.model", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Repository.Root, path))];

    /// <summary>Calls the features directly: through the protocol, a crash would pass for an error answer.</summary>
    [Theory]
    [MemberData(nameof(Samples))]
    public void Every_prefix_of_a_sample_is_served(string sample)
    {
        string path = Repository.PathOf(sample), text = File.ReadAllText(path);
        Parallel.For(0, text.Length + 1, length =>
        {
            try
            {
                Serve(Document.Open(FilePaths.ToUri(path), 1, text[..length]), length);
            }
            catch (Exception problem)
            {
                Assert.Fail($"After typing\n{text[..length]}\n{problem}");
            }
        });
    }

    internal static void Serve(Document document, int cursor)
    {
        var files =
            new EditorFiles(EditorFiles.NoneOpen.Add(document.Path, document), new GuardedDisk(allowsNetwork: false));
        var model = new Snapshot(document, files, CancellationToken.None);
        SourceText source = model.Source;
        Assert.All(
            DiagnosticsFeature.Of(model),
            finding => Assert.Equal(finding.Range, TextRange.Of(finding.Range.SpanIn(source))));
        Assert.All(DocumentSymbolsFeature.Answer(model), symbol =>
            Assert.True(
                symbol.Name != "" && symbol.Range.SpanIn(source).Contains(symbol.SelectionRange.SpanIn(source))));
        var changes = FormattingFeature.Answer(document.Text)
            .Select(edit => new ContentChange(edit.NewText, edit.Range));
        Assert.Equal(Formatter.Format(document.Text), document.Apply(changes, 2).Text.Content);
        SemanticTokensFeature.Answer(model);
        CodeLensFeature.Answer(model);
        QuickFixFeature.Answer(model, new SourceSpan(source, 0, cursor));
        CompletionFeature.Answer(model, cursor);
        SignatureFeature.Answer(model, cursor);
        ReferencesFeature.Highlight(model, cursor);
        if (model.WordAt(cursor) is { } word)
        {
            HoverFeature.Describe(model, word);
        }
    }
}
