using ModelLang.Engine.Deriving;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Cli.Output;

/// <summary>A piece of a document's body that needs only the amsmath package.</summary>
internal sealed class LatexDerivationPage : DerivationPage
{
    // A wider matrix would leave the page, so its entries are listed instead.
    private const int MostColumns = 8, WidestRow = 110;

    protected override string Prose(string sentence) => LatexNames.Escape(sentence);

    protected override void WriteLines(
        TextWriter text, string title, IReadOnlyList<DerivedLine> lines, Formula? time = null) =>
        Section(text, Prose(title) + (time is null ? "" : $" $t = {time.Latex}$"), [.. lines.Select(line =>
            $"{line.Left.Latex} &{(line.IsPart ? @"\mathrel{+}=" : time is null ? "=" : @"\leftarrow")} "
            + line.Right.Latex + (line.Loops is null ? "" : $@", \quad {line.Loops.Latex}"))]);

    protected override void WriteList(TextWriter text, string title, IReadOnlyList<Formula> formulas) =>
        Section(text, title, [.. formulas.Select(formula => $"& {formula.Latex}")], MostTotals);

    protected override void WriteEntries(TextWriter text, string title, string letter, FormulaMatrix matrix)
    {
        int width = matrix.Entries.GroupBy(entry => entry.Column)
            .Sum(column => column.Max(entry => entry.Value.Text.Length));
        if (matrix.Columns.Length > MostColumns || width > WidestRow || matrix.Columns.Length != matrix.Rows.Length)
        {
            Section(text, $"{title}; the other entries are 0", [.. matrix.Entries.Select(entry =>
                $"{letter}_{{{matrix.Rows[entry.Row].Latex},\\,{matrix.Columns[entry.Column].Latex}}} "
                + $"&= {entry.Value.Latex}")]);
            return;
        }

        var entries = matrix.Entries.ToDictionary(entry => (entry.Row, entry.Column), entry => entry.Value.Latex);
        IEnumerable<string> rows = matrix.Rows.Select((_, i) =>
            string.Join(" & ", matrix.Columns.Select((_, j) => entries.GetValueOrDefault((i, j), "0"))));
        Section(
            text,
            $"{title}, in the order ${string.Join(", ", matrix.Rows.Select(state => state.Latex))}$",
            [$"{letter} = \\begin{{pmatrix}}\n    {string.Join(" \\\\\n    ", rows)}\n  \\end{{pmatrix}}"]);
    }

    private static void Section(TextWriter text, string title, string[] lines, int most = MostLines)
    {
        text.WriteLine($@"\noindent {title}");
        text.WriteLine(@"\begin{align*}");
        text.WriteLine("  " + string.Join(" \\\\\n  ", lines.Take(most)));
        text.WriteLine(@"\end{align*}");
        if (lines.Length > most)
        {
            text.WriteLine($"and {lines.Length - most} more.");
        }
    }
}
