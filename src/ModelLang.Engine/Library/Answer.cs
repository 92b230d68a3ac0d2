namespace ModelLang;

/// <summary>The result of an analysis. Read its remarks and warnings before you publish its numbers.</summary>
public abstract class Answer
{
    private protected Answer(IReadOnlyList<string> remarks, IReadOnlyList<string>? warnings = null) =>
        (Remarks, Warnings) = (remarks, warnings ?? []);

    /// <summary>How the model was taken, and why a value is missing.</summary>
    public IReadOnlyList<string> Remarks { get; }

    /// <summary>Reasons to doubt the numbers.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal static OrderedDictionary<string, T> ByName<T>(IEnumerable<(string Name, T Value)> values) =>
        new(values.Select(one => KeyValuePair.Create(one.Name, one.Value)));
}
