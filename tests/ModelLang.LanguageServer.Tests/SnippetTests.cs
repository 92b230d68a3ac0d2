using System.Text.Json;
using System.Text.RegularExpressions;
using ModelLang.Tests;

namespace ModelLang.LanguageServer.Tests;

public partial class SnippetTests
{
    [Fact]
    public async Task Each_snippet_of_the_extension_is_a_model_or_fits_into_the_first()
    {
        using var snippets =
            JsonDocument.Parse(await File.ReadAllTextAsync(Repository.PathOf("src/vscode/snippets.json")));
        string[] texts =
            [.. snippets.RootElement.EnumerateObject().Select(snippet => Expand(snippet.Value.At("body")))];
        string host = texts[0][..texts[0].IndexOf("simulate", StringComparison.Ordinal)];
        foreach (string text in texts)
        {
            using Editor editor = await Editor.StartAsync();
            Buffer model =
                await editor.OpenAsync(text.Contains("state ", StringComparison.Ordinal) ? text : host + text);
            Assert.Empty((await model.DiagnosticsAsync()).Select(finding => $"{finding.Text("message")}\n{text}"));
        }
    }

    /// <summary>The text that a user gets by accepting every default.</summary>
    private static string Expand(JsonElement body)
    {
        var defaults = new Dictionary<string, string>();
        string text = Placeholder().Replace(string.Join('\n', body.Items()), match =>
            defaults["$" + match.Groups["number"].Value] =
                match.Groups["text"].Value.Replace(@"\,", ",", StringComparison.Ordinal));
        return defaults.Aggregate(
            text, (done, mirror) => done.Replace(mirror.Key, mirror.Value, StringComparison.Ordinal));
    }

    [GeneratedRegex(@"\$\{(?<number>\d)(:(?<text>[^}]*)|\|(?<text>(\\,|[^,])*)[^}]*)\}")]
    private static partial Regex Placeholder();
}
