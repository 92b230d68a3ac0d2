namespace ModelLang.Engine;

internal static class Sentences
{
    private const int MostListed = 6;

    /// <summary>"a", "a and b", "a, b and c", or the first few "and 40 more".</summary>
    public static string List(IReadOnlyList<string> names) => names.Count switch
    {
        <= 1 => string.Concat(names),
        <= MostListed => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
        _ => $"{string.Join(", ", names.Take(MostListed - 2))} and {names.Count - MostListed + 2} more",
    };
}
