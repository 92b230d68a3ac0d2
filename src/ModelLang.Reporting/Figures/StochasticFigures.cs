using ModelLang.Engine;
using ModelLang.Engine.Stochastic;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>A fan for each column, and the share of the runs that are extinct if any are.</summary>
internal static class StochasticFigures
{
    private const int MostFans = 6;

    public static Figure Of(Workspace workspace, EnsembleResult result, bool isLog)
    {
        Scale time = AxisNames.Time(workspace);
        List<Panel> panels = [.. result.Columns.Take(MostFans).Select(column =>
            new Panel(
                time, new Scale(AxisNames.Of(workspace, [column.Name])) { IsLog = isLog }, [.. Fan(result, column)]))];
        if (result.Extinct.Max() > 0)
        {
            var share = new Line(result.Times, result.Extinct) { Colour = Colour.Ink };
            panels.Add(new Panel(time, new Scale("share of runs", 0, 1), [share])
            {
                Title = $"Extinct: {result.ExtinctMeans}",
            });
        }

        string note = result.Columns.Length > MostFans ? $" (the first {MostFans} columns)" : "";
        return new Figure(
            FormattableString.Invariant($"{workspace.Declared.Name}: {result.Runs:N0} runs{note}"), [.. panels]);
    }

    // The levels pair up from the outside in, and the bands darken where they overlap.
    private static IEnumerable<Mark> Fan(EnsembleResult result, ColumnSummary column)
    {
        string Percent(int level) => $"{(100 * result.Levels[level]).Show(6)}%";
        int low = 0, high = result.Levels.Length - 1;
        for (; low < high; low++, high--)
        {
            yield return new Band(result.Times, column.Quantiles[low], column.Quantiles[high])
            {
                Label = $"{Percent(low)} to {Percent(high)}",
                Colour = Colour.Series(low == 0 ? 5 : 0),
            };
        }

        if (low == high)
        {
            string label = result.Levels[low] == 0.5 ? "median" : Percent(low);
            yield return new Line(result.Times, column.Quantiles[low]) { Label = label };
        }

        yield return new Line(result.Times, column.Mean)
        {
            Label = "mean",
            Colour = Colour.Series(1),
            Dash = Dash.Dashed,
        };
    }
}
