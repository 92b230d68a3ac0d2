using System.Globalization;
using System.Text.RegularExpressions;

namespace ModelLang.Cli.Tests.Manual;

/// <summary>A command in the manual, and the output shown under it.</summary>
internal sealed partial record Transcript(string Command, string[] Shown)
{
    private const string Prompt = "$ ", Skip = "...";

    public string[] Arguments =>
        [.. Word().Matches(Command).Select(word => Quotes().Replace(word.Value, "$1$2")).Skip(1)];

    public static IEnumerable<Transcript> In(string fence) =>
        from entry in ("\n" + fence.Replace("\\\n", " ", StringComparison.Ordinal)).Split("\n" + Prompt).Skip(1)
        let lines = Lines(entry)
        where lines[0].StartsWith("modellang ", StringComparison.Ordinal)
        select new Transcript(lines[0], lines[1..]);

    /// <summary>A line of three dots skips any lines, and a number matches to the digits that are shown.</summary>
    public bool Matches(string output)
    {
        string[] lines = Lines(output);
        IEnumerable<int> reached = [0];
        foreach (string shown in Shown)
        {
            reached = shown == Skip
                ? [.. reached.Take(1).SelectMany(first => Enumerable.Range(first, lines.Length - first + 1))]
                : [.. reached.Where(next => next < lines.Length && Agree(shown, lines[next])).Select(next => next + 1)];
        }

        return reached.Contains(lines.Length);
    }

    private static string[] Lines(string text) =>
        [.. text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Spaces().Replace(line, " "))];

    // Splitting on a captured pattern leaves the numbers in the odd places.
    private static bool Agree(string shown, string actual)
    {
        string[] ours = Number().Split(shown), theirs = Number().Split(actual);
        return ours.Length == theirs.Length
            && ours.Index().All(piece => piece.Item == theirs[piece.Index]
                || (piece.Index % 2 == 1 && Rounds(theirs[piece.Index], piece.Item)));
    }

    // Processors differ in the last digits of a simulation, so no more than seven are compared.
    private static bool Rounds(string actual, string shown)
    {
        string[] parts = shown.Split('e', 'E');
        int decimals = parts[0].Split('.').ElementAtOrDefault(1)?.Length ?? 0;
        double unit = Math.Pow(10, (parts.Length > 1 ? Parse(parts[1]) : 0) - decimals);
        return Math.Abs(Parse(actual) - Parse(shown)) <= Math.Max(0.51 * unit, 1e-7 * Parse(shown));
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex("""(?:[^\s"']|"[^"]*"|'[^']*')+""")]
    private static partial Regex Word();

    [GeneratedRegex("\"([^\"]*)\"|'([^']*)'")]
    private static partial Regex Quotes();

    [GeneratedRegex(@"(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")]
    private static partial Regex Number();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
