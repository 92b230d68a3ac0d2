namespace ModelLang.Reporting.Plots;

/// <summary>Styles any number of named curves so that the legend stays short and the curves stay apart.</summary>
internal static class SeriesMarks
{
    private const int MostNamed = 14, RampEntries = 8;

    /// <summary>
    /// One line per series. Elements of an array, such as <c>S[3]</c>, are grouped when they are many.
    /// </summary>
    public static IEnumerable<Line> Lines(IReadOnlyList<double> x, IEnumerable<(string Name, double[] Values)> series)
    {
        Line[] lines = [.. series.Select(one => new Line(x, one.Values) { Label = one.Name })];
        if (lines.Length <= MostNamed)
        {
            return lines.Select(Distinguish);
        }

        Line[][] arrays = [.. lines.GroupBy(line => line.Label!.Split('[')[0]).Select(array => array.ToArray())];
        return arrays.Length is 1 or > MostNamed
            ? Ramp(lines)
            : arrays.SelectMany((array, i) => array.Select(line => array.Length == 1
                ? Distinguish(line, i)
                : Distinguish(line, i) with { Label = $"{array[0].Label} … {array[^1].Label}", Width = 0.8 }));
    }

    private static Line Distinguish(Line line, int index) =>
        line with { Colour = Colour.Series(index), Dash = (Dash)(index / Colour.SeriesCount) };

    // The legend names evenly spaced members, and so serves as the key to the ramp.
    private static IEnumerable<Line> Ramp(Line[] lines)
    {
        int last = lines.Length - 1;
        HashSet<int> named = [.. Enumerable.Range(0, RampEntries).Select(k => k * last / (RampEntries - 1))];
        return lines.Select((line, i) =>
            line with
            {
                Colour = Colour.Ramp((double)i / last),
                Width = 1,
                Label = named.Contains(i) ? line.Label : null
            });
    }
}
