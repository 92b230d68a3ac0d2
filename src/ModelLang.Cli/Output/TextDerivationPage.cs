using ModelLang.Engine.Deriving;

namespace ModelLang.Cli.Output;

internal sealed class TextDerivationPage : DerivationPage
{
    protected override string Prose(string sentence) => sentence;

    protected override void WriteLines(
        TextWriter text, string title, IReadOnlyList<DerivedLine> lines, Formula? time = null) =>
        Section(text, time is null ? title : $"{title} t = {time}", [.. lines.Select(line => (
            line.Left.Text,
            $"{(line.IsPart ? "+=" : "=")} {line.Right}{(line.Loops is null ? "" : $"   for {line.Loops}")}"))]);

    protected override void WriteList(TextWriter text, string title, IReadOnlyList<Formula> formulas)
    {
        text.WriteLine(title);
        text.Table(formulas.Select(formula => new[] { formula.Text }), MostTotals);
    }

    protected override void WriteEntries(TextWriter text, string title, string letter, FormulaMatrix matrix) => Section(
        text,
        matrix.Entries.IsEmpty ? $"{title}: all entries are 0"
        : matrix.Entries.Length < matrix.Rows.Length * matrix.Columns.Length ? $"{title} (entries not listed are 0)"
        : title,
        [.. matrix.Entries.Select(entry =>
            ($"{letter}[{matrix.Rows[entry.Row]}, {matrix.Columns[entry.Column]}]", $"= {entry.Value}"))]);

    private static void Section(TextWriter text, string title, (string Left, string Right)[] lines)
    {
        // One long left side, such as an integral, would push every other line far to the right.
        const int WidestLeft = 24;
        int width = lines.Select(line => line.Left.Length).Where(length => length <= WidestLeft).DefaultIfEmpty().Max();
        text.WriteLine(title);
        text.Table(lines.Select(line => new[] { $"{line.Left.PadRight(width)} {line.Right}" }), MostLines);
    }
}
