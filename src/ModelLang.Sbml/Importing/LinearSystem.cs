using System.Collections.Immutable;
using System.Numerics;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Solves linear equations by Cramer's rule. Elimination would have to choose its pivots here, and one of them may
/// be 0 later in a run, or at other values.
/// </summary>
internal static class LinearSystem
{
    public const int MostUnknowns = 8;

    /// <param name="rows">For each equation, its coefficients and then its right side.</param>
    /// <param name="name">Gives a term that is used many times a name.</param>
    public static Term[] Solve(ImmutableArray<Term>[] rows, Func<Term, Term> name) => Solve(rows, name, out _);

    /// <summary>The same, with the determinant of the coefficients.</summary>
    public static Term[] Solve(ImmutableArray<Term>[] rows, Func<Term, Term> name, out Term determinant)
    {
        int size = rows.Length;
        rows = size <= 2 ? rows : [.. rows.Select(row => row.Select(name).ToImmutableArray())];
        var minors = new Dictionary<uint, Term> { [0] = Term.One };
        uint all = (2u << size) - 1;
        Term divisor = determinant = Minor(all ^ (1u << size));
        return [.. Enumerable.Range(0, size).Select(column =>
            ((size - 1 - column) % 2 == 0 ? Minor(all ^ (1u << column)) : -Minor(all ^ (1u << column))) / divisor)];

        // The determinant of some columns in as many of the last rows.
        Term Minor(uint columns)
        {
            if (!minors.TryGetValue(columns, out Term? minor))
            {
                ImmutableArray<Term> row = rows[size - BitOperations.PopCount(columns)];
                minor = Term.Zero;
                foreach ((int place, int column) in
                    Enumerable.Range(0, size + 1).Where(bit => (columns >> bit & 1) != 0).Index())
                {
                    Term part = row[column].Value == 0 ? Term.Zero
                        : Calculus.Times(row[column], Minor(columns ^ (1u << column)));
                    minor = place % 2 == 0 ? minor + part : minor - part;
                }

                minors[columns] = minor = size <= 2 ? minor : name(minor);
            }

            return minor;
        }
    }
}
