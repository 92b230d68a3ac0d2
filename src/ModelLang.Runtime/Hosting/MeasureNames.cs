using ModelLang.Runtime.Sweeping;

namespace ModelLang.Runtime.Hosting;

/// <summary>Reads measures such as <c>max(I)</c>. One of a whole array stands for one per element.</summary>
internal static class MeasureNames
{
    public const string R0 = "r0";

    private static readonly string[] Kinds = ["final", "max", "min", "argmax", "integral"];

    /// <summary>Each column's name, and its measure of the trajectory or null for R0.</summary>
    public static IEnumerable<(string Name, Measure? Measure)> Read(IReadOnlyList<string> texts, ModelNames names) =>
        texts.Count == 0
            ? names.DefaultColumns.Select(column => Column("final", new Measure(MeasureKind.Final, column)))
            : texts.SelectMany(text => Read(text.Trim(), names)).DistinctBy(column => column.Name);

    private static IEnumerable<(string Name, Measure? Measure)> Read(string text, ModelNames names)
    {
        if (text is R0 or "R0" or "R₀")
        {
            return [(R0, null)];
        }

        int open = text.EndsWith(')') ? text.IndexOf('(', StringComparison.Ordinal) : -1;
        string word = open < 0 ? "" : text[..open].TrimEnd();
        if (!Kinds.Contains(word))
        {
            string advice = open < 0 ? $"did you mean 'final({text})'?"
                : names.Closest(word, Kinds) is string closest ? $"did you mean '{closest}{text[open..]}'?"
                : "define anything else as a 'let' in the model";
            throw new UsageException(
                $"'{text}' is not a measure; they are {string.Join("(x), ", Kinds)}(x) and r0; {advice}");
        }

        MeasureKind kind = Enum.Parse<MeasureKind>(word, ignoreCase: true);
        return names.Readable(text[(open + 1)..^1]).Select(quantity => Column(word, new Measure(kind, quantity)));
    }

    private static (string, Measure?) Column(string word, Measure measure) =>
        ($"{word}({measure.Quantity.Name})", measure);
}
