using System.Globalization;
using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>A heading or a row's label, and its place in the file.</summary>
internal sealed record Label(string Text, int Line, int Column);

/// <summary>Matches the labels of a table's rows or columns to the elements of an index.</summary>
internal sealed class AxisLabels
{
    private readonly TableAxis axis;
    private readonly Dictionary<string, int> exact = [], folded = [];

    public AxisLabels(TableAxis axis)
    {
        this.axis = axis;
        for (int i = 0; i < axis.Labels.Count; i++)
        {
            exact[axis.Labels[i]] = i;
            string key = NameMatch.Fold(axis.Labels[i]);
            folded[key] = folded.ContainsKey(key) ? -1 : i;
        }
    }

    public TableAxis Axis => axis;

    public int Count => axis.Labels.Count;

    public bool IsNumeric => int.TryParse(axis.Labels[0], CultureInfo.InvariantCulture, out _);

    /// <summary>Whether numbers can only be labels: the index's own, or a count from 0 or 1.</summary>
    public static bool AreRowNumbers(IReadOnlyList<string> texts, TableAxis axis) =>
        Counts(texts, from: 0) || Counts(texts, from: 1)
        || (texts.Distinct().Count() == texts.Count && !texts.Except(axis.Labels).Any());

    /// <summary>The element that a label names, or -1.</summary>
    public int IndexOf(string label) =>
        exact.TryGetValue(label, out int index) ? index : folded.GetValueOrDefault(NameMatch.Fold(label), -1);

    /// <summary>
    /// The element that each label names, or null if the labels are not this index's (V1, V2 or 0-4, 5-9), so that only
    /// their order counts.
    /// </summary>
    public int[]? Match(Sheet sheet, IReadOnlyList<Label>? labels)
    {
        int[] found = [.. (labels ?? []).Select(label => IndexOf(label.Text))];
        if (labels is null || found.All(index => index < 0)
            || (IsNumeric && found.Contains(-1) && IsIncreasing(labels)))
        {
            return null;
        }

        var seen = new HashSet<int>();
        for (int i = 0; i < found.Length; i++)
        {
            if (found[i] < 0 || !seen.Add(found[i]))
            {
                string[] unused = [.. axis.Labels.Where((_, index) => !found.Contains(index)).Take(100)];
                string cause = found[i] < 0 ? $"is not an element of the index '{axis.Name}'" : "is there twice";
                (string text, int line, int column) = labels[i];
                throw sheet.Error(line, column, $"The label {CellText.Quote(text)} {cause}."
                    + $" The table lacks {NameMatch.List(unused, text)}.");
            }
        }

        return found;
    }

    // Ages 0, 1, 5, 10 label the elements 1..4 in order, though one of them looks like an element.
    private static bool IsIncreasing(IReadOnlyList<Label> labels)
    {
        double[] numbers = [.. labels.Select(label => NumberText.Parse(label.Text.TrimEnd('+')).WithPoint)];
        return numbers.Zip(numbers.Skip(1)).All(pair => !(pair.First >= pair.Second));
    }

    private static bool Counts(IReadOnlyList<string> texts, int from) =>
        texts.Select((text, i) => text == (from + i).ToString(CultureInfo.InvariantCulture)).All(same => same);
}
