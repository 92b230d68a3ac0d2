using System.Text;

namespace ModelLang.Compiler.Diagnostics;

/// <summary>Finds the name that a misspelt one probably stands for.</summary>
internal static class Spelling
{
    private const int LongestName = 64;
    private const int MostCandidates = 5_000;

    // In the order of their code points from α, where the final sigma has its own.
    private static readonly string[] GreekLetters =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>The nearest other name, or null when none is near. The earlier candidate wins a tie.</summary>
    public static string? Closest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestName)
        {
            return null;
        }

        string folded = Fold(name);
        string? best = null;
        int bestScore = int.MaxValue;
        foreach (string candidate in candidates.Take(MostCandidates))
        {
            if (candidate == name || candidate.Length > LongestName)
            {
                continue;
            }

            string other = Fold(candidate);
            int allowed = AllowedEdits(Math.Max(folded.Length, other.Length), Math.Min(name.Length, candidate.Length));
            if (Math.Abs(folded.Length - other.Length) > allowed)
            {
                continue;
            }

            int edits = Distance(folded, other);
            int score = edits > allowed ? int.MaxValue : (edits * 2 * LongestName) + Distance(name, candidate);
            if (score < bestScore)
            {
                (best, bestScore) = (candidate, score);
            }
        }

        return best;
    }

    // Any letter is one edit from any other, so very short names must agree but for their case.
    private static int AllowedEdits(int longer, int shorterAsWritten) => longer switch
    {
        <= 1 => 0,
        2 => shorterAsWritten == 1 ? 1 : 0,
        <= 5 => 1,
        _ => 2,
    };

    /// <summary>
    /// Removes what writers vary freely: case, underscores, subscripts, and Greek against its spelling.
    /// </summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder();
        foreach (char letter in name.ToLowerInvariant())
        {
            _ = letter switch
            {
                '_' => folded,
                >= 'α' and <= 'ω' => folded.Append(GreekLetters[letter - 'α']),
                >= '₀' and <= '₉' => folded.Append((char)(letter - '₀' + '0')),
                '\u00B5' => folded.Append("mu"),
                'ϵ' => folded.Append("epsilon"),
                'ϕ' => folded.Append("phi"),
                'ϑ' => folded.Append("theta"),
                _ => folded.Append(letter),
            };
        }

        return folded.ToString();
    }

    /// <summary>
    /// The optimal string alignment distance: insertions, deletions, changes and swaps of neighbours.
    /// </summary>
    private static int Distance(string a, string b)
    {
        Span<int> older = stackalloc int[b.Length + 1];
        Span<int> previous = stackalloc int[b.Length + 1];
        Span<int> row = stackalloc int[b.Length + 1];
        for (int j = 0; j <= b.Length; j++)
        {
            row[j] = j;
        }

        for (int i = 1; i <= a.Length; i++)
        {
            previous.CopyTo(older);
            row.CopyTo(previous);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int change = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                row[j] = Math.Min(change, Math.Min(previous[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }
        }

        return row[b.Length];
    }
}
