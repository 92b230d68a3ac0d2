namespace ModelLang;

/// <summary>The result of many runs: a row for each run, in the order given, and a column for each measure.</summary>
public sealed class BatchResult : ResultTable
{
    internal BatchResult(string[] names, double[][] columns, IReadOnlyDictionary<int, string> failures)
        : base(names, columns) => Failures = failures;

    /// <summary>Why a run failed, by its row. The measures of such a run are NaN.</summary>
    public IReadOnlyDictionary<int, string> Failures { get; }
}
