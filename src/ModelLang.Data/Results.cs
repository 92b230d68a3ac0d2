namespace ModelLang.Data;

/// <summary>One index of an array that a table fills.</summary>
/// <param name="Name">The index's name, for messages.</param>
/// <param name="Labels">Its elements in order: names, or whole numbers as text.</param>
internal sealed record TableAxis(string Name, IReadOnlyList<string> Labels);

/// <summary>A column against time.</summary>
/// <param name="Times">Strictly increasing; at least one.</param>
/// <param name="Values">One finite number for each time.</param>
/// <param name="Origin">The date of time 0, if the file has dates; times then count days.</param>
internal sealed record Series(double[] Times, double[] Values, DateTime? Origin);

/// <summary>Measurements against time.</summary>
/// <param name="Times">Sorted; a time may repeat.</param>
/// <param name="Values">For each column asked for, a number for each time, or NaN where there is a gap.</param>
/// <param name="Rows">For each time, its row in the file.</param>
/// <param name="Origin">The date of time 0, if the file has dates; times then count days.</param>
internal sealed record Observations(double[] Times, IReadOnlyList<double[]> Values, int[] Rows, DateTime? Origin);

/// <summary>Named columns of finite numbers, in file order.</summary>
/// <param name="Names">The headings as the file spells them.</param>
/// <param name="Values">Row after row.</param>
internal sealed record SampleTable(IReadOnlyList<string> Names, double[] Values)
{
    public int Count => Values.Length / Names.Count;

    public ReadOnlySpan<double> Row(int index) => Values.AsSpan(index * Names.Count, Names.Count);
}
