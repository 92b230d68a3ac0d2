using System.Collections.Immutable;
using ModelLang.Analysis.Fitting;
using ModelLang.Data;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Fitting;

/// <summary>A table read as observations of a model, checked against its time and the likelihood.</summary>
internal sealed class FitData
{
    private readonly Table table;
    private readonly Observations rows;
    private readonly double[] times;

    public FitData(Workspace workspace, Table table, FitRequest request)
    {
        this.table = table;
        (Columns, string[] unused) = ColumnMatch.Of(table, workspace.Names, request);
        rows = table.Observations([.. Columns.Select(match => match.Column)]);
        times = [.. rows.Times.Distinct()];
        Settings = request.From is null && workspace.Staged.Clock.StartIsGiven
            ? workspace.Settings
            : workspace.Settings.With(ModelLayout.StartSlot, request.From ?? times[0]);
        Start = workspace.EvaluateSettings(Settings)
            .Evaluate(workspace.Staged.Pool.Reference(workspace.Staged.Clock.Start));
        CheckTimes(workspace.Staged.IsDiscrete);
        Observations = [.. Columns.SelectMany((_, column) => Read(column, request.Likelihood))];
        if (unused.Length > 0)
        {
            Remarks.Add($"Not fitted, since no state or output has that name: {string.Join(", ", unused.Take(12))}"
                + (unused.Length > 12 ? " and others." : "."));
        }

        if (Origin is DateTime origin)
        {
            Remarks.Add(FormattableString.Invariant($"Time counts days from {origin:yyyy-MM-dd}."));
        }
    }

    public ColumnMatch[] Columns { get; }

    public ImmutableArray<Observation> Observations { get; }

    /// <summary>The workspace's, with the start time.</summary>
    public Settings Settings { get; }

    public double Start { get; }

    public DateTime? Origin => rows.Origin;

    public List<string> Remarks { get; } = [];

    /// <summary>An error in a cell of a column, or of the times.</summary>
    private TableException ErrorAt(int row, string? column, string reason)
    {
        TableException heading = table.ErrorAt(column ?? Columns[0].Column, reason);
        return new TableException(heading.Path, rows.Rows[row], column is null ? 1 : heading.Column, heading.Reason);
    }

    private void CheckTimes(bool isDiscrete)
    {
        if (!(Start <= times[0]))
        {
            throw ErrorAt(0, null, $"The time {times[0].Show()} is before the run starts, "
                + $"at t = {Start.Show()}. Start earlier with --from, or remove the early rows.");
        }

        if (isDiscrete && Array.FindIndex(rows.Times, time => !double.IsInteger(time)) is >= 0 and int row)
        {
            throw ErrorAt(row, null, "The model goes in whole steps, so it has no value at "
                + $"t = {rows.Times[row].Show()}. Count time in steps.");
        }

        if (isDiscrete && !double.IsInteger(Start))
        {
            throw new UsageException("this model is discrete in time, so it must start at a whole number");
        }
    }

    private List<Observation> Read(int column, Likelihood likelihood)
    {
        ColumnMatch match = Columns[column];
        List<Observation> found = [];
        foreach ((int row, double value) in rows.Values[column].Index().Where(cell => !double.IsNaN(cell.Item)))
        {
            if (likelihood != Likelihood.Gaussian && !(value >= 0 && double.IsInteger(value)))
            {
                throw ErrorAt(row, match.Column, $"{value.Show(15)} is not a count. This likelihood needs "
                    + "whole numbers from 0 up; use least squares for other data.");
            }

            double time = rows.Times[row], since = match.Signal.Reading == Reading.Value ? time : Before(time);
            if (match.Signal.Reading != Reading.Value && time == times[0] && Array.IndexOf(rows.Times, time) == row)
            {
                Remarks.Add(since < time
                    ? $"The first row of '{match.Column}' covers t = {since.Show()} to {time.Show()}."
                    : $"The first row of '{match.Column}' is left out: it counts what happened before the run starts. "
                        + "To use it, start earlier with --from.");
            }

            if (match.Signal.Reading == Reading.Value || since < time)
            {
                found.Add(new Observation(column, since, time, value, match.Weight));
            }
        }

        return found.Count > 0 ? found : throw table.ErrorAt(match.Column, "This column has no number that can be "
            + "fitted. Fill it in, or leave it out with --ignore.");
    }

    // The first row is taken to cover as long a time as the second, as far as the run reaches back.
    private double Before(double time) => Array.BinarySearch(times, time) is > 0 and int place ? times[place - 1]
        : times.Length == 1 ? Start
        : Math.Max(Start, time - (times[1] - time));
}
