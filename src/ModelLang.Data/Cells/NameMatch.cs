namespace ModelLang.Data.Cells;

/// <summary>Matches the headings and labels that people type against the names in a model.</summary>
internal static class NameMatch
{
    private const int MostListed = 12;

    /// <summary>
    /// The positions of the names that are spelled like <paramref name="wanted"/>: exactly if any is, else apart from
    /// case and spacing, else apart from a unit in brackets too. More than one means that it is ambiguous.
    /// </summary>
    public static int[] Find(string wanted, IReadOnlyList<string> names)
    {
        foreach (Func<string, string> key in (Func<string, string>[])[name => name, Fold, n => Fold(WithoutUnit(n))])
        {
            string sought = key(wanted);
            int[] found = [.. Enumerable.Range(0, names.Count).Where(i => key(names[i]) == sought)];
            if (found.Length > 0)
            {
                return found;
            }
        }

        return [];
    }

    /// <summary>In lower case, without spaces, underscores and the hyphens or dots that stand for them.</summary>
    public static string Fold(string name) => string.Concat(name
        .Where((c, i) => !char.IsWhiteSpace(c) && c != '_'
            && !(c is '-' or '.' && i > 0 && char.IsLetter(name[i - 1])))
        .Select(char.ToLowerInvariant));

    /// <summary>The names in quotes. Of a long list, those that start most like the one wanted.</summary>
    public static string List(IEnumerable<string> names, string wanted)
    {
        string[] all = [.. names.Where(name => name.Length > 0)];
        IEnumerable<string> shown = all.Length <= MostListed ? all
            : all.OrderByDescending(name => Fold(name).AsSpan().CommonPrefixLength(Fold(wanted))).Take(MostListed);
        string listed = string.Join(", ", shown.Select(name => CellText.Quote(name)));
        return all.Length > MostListed ? $"{listed} and {all.Length - MostListed} more" : listed;
    }

    // Square brackets hold a unit only after a space: S[1] is an element.
    private static string WithoutUnit(string name)
    {
        int open = name.EndsWith(')') ? name.LastIndexOf('(') : name.EndsWith('}') ? name.LastIndexOf('{')
            : name.EndsWith(']') ? name.LastIndexOf(" [", StringComparison.Ordinal) : -1;
        return open > 0 ? name[..open] : name;
    }
}
