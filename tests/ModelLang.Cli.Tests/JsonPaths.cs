using System.Text.Json;

namespace ModelLang.Cli.Tests;

internal static class JsonPaths
{
    /// <summary>Follows names and positions, as in <c>At("phases", 0, "stable")</c>.</summary>
    public static JsonElement At(this JsonElement json, params object[] path) =>
        path.Aggregate(json, (inner, step) => step is int position ? inner[position] : inner.GetProperty((string)step));

    public static double NumberAt(this JsonElement json, params object[] path) => json.At(path).GetDouble();
}
