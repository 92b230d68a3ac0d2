using System.Text.Json;

namespace ModelLang.LanguageServer.Tests;

/// <summary>Reads the server's JSON.</summary>
internal static class Answers
{
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.').Aggregate(json, (node, name) => node.GetProperty(name));

    public static string Text(this JsonElement json, string path) => json.At(path).GetString()!;

    public static JsonElement[] Items(this JsonElement json) => [.. json.EnumerateArray()];

    /// <summary>The part of a text that something's range covers.</summary>
    public static string Covered(this JsonElement owner, string text, string range = "range") =>
        text[Offset(owner.At($"{range}.start"), text)..Offset(owner.At($"{range}.end"), text)];

    public static string ApplyTo(this JsonElement edits, string text) => edits.Items()
        .OrderByDescending(edit => Offset(edit.At("range.start"), text))
        .Aggregate(text, (done, edit) =>
            done[..Offset(edit.At("range.start"), text)] + edit.Text("newText")
            + done[Offset(edit.At("range.end"), text)..]);

    private static int Offset(JsonElement position, string text) => position.At("character").GetInt32()
        + text.Split('\n').Take(position.At("line").GetInt32()).Sum(line => line.Length + 1);
}
