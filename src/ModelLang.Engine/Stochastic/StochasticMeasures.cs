using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Stochastic;
using ModelLang.Runtime.Sweeping;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Stochastic;

/// <summary>The measures of a stochastic sweep: those of any sweep, and <c>extinct</c>.</summary>
internal sealed class StochasticMeasures
{
    public const string Extinct = "extinct";

    private readonly (string Name, Measure? Measure)[] asked;
    private readonly bool isSummary;

    public StochasticMeasures(Workspace workspace, IReadOnlyList<string> texts, long runs)
    {
        isSummary = runs > 1;
        asked = [.. texts.Count == 0
            ? MeasureNames.Read([], workspace.Names)
            : texts.SelectMany(text =>
                text.Trim() == Extinct ? [(Extinct, null)] : MeasureNames.Read([text], workspace.Names))
                .DistinctBy(column => column.Name)];
        OfPath = [.. asked.Select(column => column.Measure).OfType<Measure>()];
        HashSet<string> timed = [.. workspace.Declared.Lets
            .Where(let => let.Value.Has(Traits.Time | Traits.Past) && !workspace.Declared.IsDiscrete)
            .Select(let => let.Symbol.Name)];
        foreach ((string name, Measure? measure) in asked)
        {
            if (measure is { Kind: not MeasureKind.Final } one && timed.Contains(one.Quantity.Variable.Name))
            {
                throw new UsageException(
                    $"a stochastic sweep has no {name}, since '{one.Quantity.Name}' changes between "
                    + "jumps; to count the jumps of a flow, add a state to its products, as in 'S -> I + cases'");
            }
        }
    }

    public Measure[] OfPath { get; }

    public bool HasR0 => asked.Any(column => column.Name == MeasureNames.R0);

    /// <summary>Whether any of them takes a run.</summary>
    public bool NeedRuns => asked.Any(column => column.Name != MeasureNames.R0);

    public IEnumerable<string> Names => asked.SelectMany<(string Name, Measure? Measure), string>(column =>
        isSummary && column.Measure is not null ? [$"mean({column.Name})", $"sd({column.Name})"] : [column.Name]);

    /// <param name="sums">Over the runs: each of <see cref="OfPath"/>, and then extinction as 1 or 0.</param>
    /// <param name="r0">The row's R0.</param>
    /// <param name="row">Takes a value for each of <see cref="Names"/>.</param>
    public void Write(Moments[] sums, double r0, Span<double> row)
    {
        int next = 0, measured = 0;
        foreach ((string name, Measure? measure) in asked)
        {
            row[next++] = measure is not null ? sums[measured++].Mean : name == Extinct ? sums[^1].Mean : r0;
            if (isSummary && measure is not null)
            {
                row[next++] = sums[measured - 1].Deviation;
            }
        }
    }
}
