using ModelLang.Engine.Deriving;

namespace ModelLang.Cli.Output;

/// <summary>The sections that <c>derive</c> prints, in their order, whatever the notation.</summary>
internal abstract class DerivationPage
{
    protected const int MostLines = 200, MostTotals = 20;

    public void Write(TextWriter text, DerivationResult result)
    {
        WriteLines(text, $"Equations of {result.Model}", result.Equations);
        if (!result.Definitions.IsEmpty)
        {
            text.WriteLine();
            WriteLines(text, "where", result.Definitions);
        }

        foreach (var (time, changes) in result.Jumps.Take(MostLines))
        {
            text.WriteLine();
            WriteLines(text, "Jump at", changes, time);
        }

        if (!result.Conserved.IsEmpty)
        {
            text.WriteLine();
            WriteList(text, "Conserved totals", result.Conserved);
        }

        WriteMatrix("Jacobian", "J", result.Jacobian);
        WriteMatrix("New infections, linearised without infection", "F", result.NewInfections);
        WriteMatrix("Transitions", result.IsDiscrete ? "T" : "V", result.Transitions);
        if (!result.Remarks.IsEmpty)
        {
            text.WriteLine();
            result.Remarks.ToList().ForEach(remark => text.WriteLine(Prose(remark)));
        }

        void WriteMatrix(string title, string letter, FormulaMatrix? matrix)
        {
            if (matrix is not null)
            {
                text.WriteLine();
                WriteEntries(text, title, letter, matrix);
            }
        }
    }

    protected abstract string Prose(string sentence);

    protected abstract void WriteLines(
        TextWriter text, string title, IReadOnlyList<DerivedLine> lines, Formula? time = null);

    protected abstract void WriteList(TextWriter text, string title, IReadOnlyList<Formula> formulas);

    protected abstract void WriteEntries(TextWriter text, string title, string letter, FormulaMatrix matrix);
}
