using System.Globalization;

namespace ModelLang.Cli.Output;

/// <summary>Columns that line up, for a person to read.</summary>
internal static class TextTable
{
    private const string Indent = "  ", Gap = "  ";

    /// <summary>
    /// Writes the rows indented. Past <paramref name="most"/> rows, one line says how many are left out.
    /// </summary>
    public static void Table(this TextWriter text, IEnumerable<IEnumerable<string>> rows, int most = 60)
    {
        string[][] all = [.. rows.Select(row => row.ToArray())], shown = [.. all.Take(most)];
        int[] widths = [.. Enumerable.Range(0, shown.Select(row => row.Length).DefaultIfEmpty().Max())
            .Select(column => shown.Max(row => WidthOf(row.ElementAtOrDefault(column) ?? "")))];
        foreach (string[] row in shown)
        {
            IEnumerable<string> cells = row.Select((cell, i) => cell + new string(' ', widths[i] - WidthOf(cell)));
            text.WriteLine((Indent + string.Join(Gap, cells)).TrimEnd());
        }

        if (all.Length > most)
        {
            text.WriteLine($"{Indent}... and {all.Length - most} more; --json gives them all");
        }
    }

    private static int WidthOf(string cell) => new StringInfo(cell).LengthInTextElements;
}
