namespace ModelLang.Symbolic.Printing;

/// <summary>Typesets names in LaTeX, so that none becomes markup.</summary>
internal static class LatexNames
{
    /// <summary>A name, for mathematics mode.</summary>
    public static string Print(string name)
    {
        (string stem, string subscript, string primes) = Split(name);
        return subscript.Length == 0 ? stem + primes : $"{stem}_{{{subscript}}}{primes}";
    }

    /// <summary>The typeset parts of a name.</summary>
    public static NameParts Split(string name)
    {
        var parts = NameParts.Of(name);
        return parts with { Stem = Word(parts.Stem, "it"), Subscript = Label(parts.Subscript) };
    }

    /// <summary>A label in a subscript, where words stand upright.</summary>
    public static string Label(string label) => Word(label, "rm");

    /// <summary>Any text, for text mode.</summary>
    public static string Escape(string text) => string.Concat(text.Select(c => c switch
    {
        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $@"\{c}",
        '\\' => @"$\backslash$",
        '^' => @"\textasciicircum{}",
        '~' => @"\textasciitilde{}",
        '<' or '>' or '|' => $"${c}$",
        >= '₀' and <= '₉' => $"$_{(char)(c - '₀' + '0')}$",
        _ when char.IsControl(c) => " ",
        _ when NameParts.Greek(c.ToString()) is { } greek => $@"$\{greek.Spelling}$",
        _ => c.ToString(),
    }));

    private static string Word(string word, string shape) => word switch
    {
        _ when NameParts.Greek(word) is { } greek => @"\" + greek.Spelling,
        _ when word.All(char.IsAsciiDigit) || (word.Length == 1 && char.IsAsciiLetter(word[0])) => word,
        _ when word.All(char.IsAsciiLetterOrDigit) => $@"\math{shape}{{{word}}}",
        _ => $@"\text{shape}{{{Escape(word)}}}",
    };
}
