using System.Globalization;
using System.Text.Json;
using ModelLang.Engine.Samples;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Samples;

/// <summary>Runs commands on the files in <c>samples/</c>.</summary>
internal static class SampleTool
{
    public static string FolderOf(string name) => Repository.PathOf($"samples/{SampleLibrary.Find(name).Subject}");

    /// <summary>A line such as <c>r0 sis.model --set beta=1</c>, with no spaces inside its arguments.</summary>
    public static Outcome Run(string line)
    {
        string[] words = [.. line.Split(' ').Select(word => word.Trim('"'))];
        return Tool.Run([.. words.Select(word =>
            Path.GetExtension(word) is ".model" or ".csv" ? Path.Combine(FolderOf(words[1]), word) : word)]);
    }

    public static JsonElement Ask(string line) => Run(line + " --json").Json;

    /// <summary>The columns of a run at one time.</summary>
    public static Dictionary<string, double> At(string name, double time, string flags = "") =>
        Ask(string.Create(CultureInfo.InvariantCulture, $"run {name}.model --times {time} {flags}").Trim())
            .GetProperty("values").EnumerateObject()
            .ToDictionary(column => column.Name, column => column.Value[0].GetDouble());
}
