using System.Collections.Immutable;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>One value for each state: as named bars while they are few, and as a curve otherwise.</summary>
internal static class StatePanel
{
    private const int MostBars = 24;

    public static Panel Of(
        string title, string measure, ImmutableArray<string> states, params (string? Label, double[] Values)[] series)
    {
        var values = new Scale(measure, Low: 0);
        double[] places = [.. states.Select((_, i) => i + 1.0)];
        bool fits = states.Length * series.Length <= MostBars;
        ImmutableArray<Mark> marks = [.. series.Select((one, i) =>
            (fits ? new Bars(one.Values) : (Mark)new Line(places, one.Values))
                with { Label = one.Label, Colour = Colour.Series(i) })];
        return fits
            ? new Panel(values, new Scale("") { Categories = states }, marks) { Title = title }
            : new Panel(new Scale($"states in order, from {states[0]} to {states[^1]}"), values, marks)
            { Title = title };
    }
}
