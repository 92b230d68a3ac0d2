using System.Text.Json;
using System.Text.Json.Nodes;

namespace ModelLang.LanguageServer.Tests;

/// <summary>A document in the test's editor, with a cursor.</summary>
internal sealed class Buffer(Editor editor, string uri, string marked)
{
    private int version = 1;

    public string Uri => uri;

    public string Text { get; private set; } = marked.Replace("|", "", StringComparison.Ordinal);

    public int Cursor { get; set; } = Math.Max(0, marked.IndexOf('|', StringComparison.Ordinal));

    public Task<JsonElement> AskAsync(string method, object? more = null, CancellationToken cancellation = default)
    {
        JsonObject message = JsonSerializer.SerializeToNode(more ?? new { })!.AsObject();
        message["textDocument"] = new JsonObject { ["uri"] = uri };
        message["position"] = JsonSerializer.SerializeToNode(PositionOf(Cursor));
        message["range"] = JsonSerializer.SerializeToNode(new { start = PositionOf(Cursor), end = PositionOf(Cursor) });
        return editor.AskAsync($"textDocument/{method}", message, cancellation);
    }

    public async Task<string?> HoverAsync() =>
        await AskAsync("hover") is { ValueKind: JsonValueKind.Object } hover ? hover.Text("contents.value") : null;

    public async Task<string> LensAsync(CancellationToken cancellation = default)
    {
        JsonElement lens = Assert.Single((await AskAsync("codeLens", null, CancellationToken.None)).Items());
        return (await editor.AskAsync("codeLens/resolve", lens, cancellation)).Text("command.title");
    }

    /// <summary>Types over the first occurrence of a text, and leaves the cursor after it.</summary>
    public Task ReplaceAsync(string old, string text)
    {
        int start = Text.IndexOf(old, StringComparison.Ordinal);
        var range = new { start = PositionOf(start), end = PositionOf(start + old.Length) };
        (Text, Cursor) = (Text.Remove(start, old.Length).Insert(start, text), start + text.Length);
        return editor.NotifyAsync(
            "didChange",
            new { textDocument = new { uri, version = ++version }, contentChanges = new[] { new { range, text } } });
    }

    /// <summary>The next findings for the present version; with a count, the next that have so many.</summary>
    public async Task<JsonElement[]> DiagnosticsAsync(int? count = null)
    {
        while (true)
        {
            JsonElement message = await editor.NextDiagnosticsAsync(uri);
            JsonElement[] findings = message.At("diagnostics").Items();
            if (message.At("version").GetInt32() == version && findings.Length == (count ?? findings.Length))
            {
                return findings;
            }
        }
    }

    private object PositionOf(int offset)
    {
        string[] lines = Text[..offset].Split('\n');
        return new { line = lines.Length - 1, character = lines[^1].Length };
    }
}
