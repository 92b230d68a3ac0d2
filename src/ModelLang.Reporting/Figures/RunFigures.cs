using ModelLang.Engine;
using ModelLang.Reporting.Plots;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Reporting.Figures;

internal static class RunFigures
{
    /// <summary>States in one panel and other columns in a second, since their scales seldom agree.</summary>
    public static Figure Of(Workspace workspace, Trajectory run, bool isLog)
    {
        bool IsState(string name) => workspace.Names.Readable(name)[0].Variable.Kind == VariableKind.State;
        IEnumerable<Panel> panels = run.Names.GroupBy(IsState).OrderByDescending(group => group.Key).Select(group =>
        {
            bool isAlone = group.Count() == 1;
            IEnumerable<Line> lines = SeriesMarks.Lines(run.Times, group.Select(name => (name, run[name])));
            return new Panel(
                AxisNames.Time(workspace),
                new Scale(AxisNames.Of(workspace, [.. group], group.Key ? "states" : "outputs")) { IsLog = isLog },
                [.. lines.Select(line => isAlone ? line with { Label = null } : line).SelectMany(WithPoints)]);
        });
        return new Figure(workspace.Declared.Name, [.. panels]);

        // A map has values at whole times alone, and so has any run with few rows.
        IEnumerable<Mark> WithPoints(Line line) =>
            run.Names.Count <= Colour.SeriesCount && run.Times.Length <= (workspace.Declared.IsDiscrete ? 101 : 15)
                ? [line with { Width = 1.1 }, new Points(line.X, line.Y) { Colour = line.Colour, Size = 2.5 }]
                : [line];
    }
}
