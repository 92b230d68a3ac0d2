namespace ModelLang.Symbolic.Printing;

/// <summary>A name as a paper would set it: <c>beta_h</c> and <c>R₀</c> have a stem and a subscript.</summary>
internal readonly record struct NameParts(string Stem, string Subscript, string Primes)
{
    private const string Letters = "αβγδεϵζηθϑικλμµνξπρσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ";

    private static readonly string[] Spellings =
    [
        "alpha", "beta", "gamma", "delta", "varepsilon", "epsilon", "zeta", "eta", "theta", "vartheta", "iota", "kappa",
        "lambda", "mu", "mu", "nu", "xi", "pi", "rho", "sigma", "varsigma", "tau", "upsilon", "varphi", "phi", "chi",
        "psi", "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega",
    ];

    /// <summary>
    /// Parts the name of a state that holds an earlier value, <c>x(t-1)</c>, so indices can go between.
    /// </summary>
    public static (string Name, string Lag) WithoutLag(string name) =>
        name.IndexOf("(t-", StringComparison.Ordinal) is > 0 and int start
            && name[(start + 3)..^1].All(char.IsAsciiDigit)
            ? (name[..start], name[start..])
            : (name, "");

    public static NameParts Of(string name)
    {
        string bare = name.TrimEnd('\'');
        string primes = name[bare.Length..];
        bare = string.Concat(bare.Select(c => c is >= '₀' and <= '₉' ? (char)(c - '₀' + '0') : c));
        int bar = bare.IndexOf('_');
        if (bar > 0 && bar < bare.Length - 1 && (bar == 1 || Greek(bare[..bar]) is not null))
        {
            return new(bare[..bar], bare[(bar + 1)..], primes);
        }

        string stem = bare.TrimEnd("0123456789".ToCharArray());
        return stem.Length > 0 && char.IsLetter(stem[^1])
            ? new(stem, bare[stem.Length..], primes)
            : new(bare, "", primes);
    }

    /// <summary>The Greek letter that a word is or spells, with its name in LaTeX.</summary>
    public static (char Letter, string Spelling)? Greek(string word) =>
        (word is [char letter] ? Letters.IndexOf(letter) : Array.IndexOf(Spellings, word)) is >= 0 and int place
            ? (Letters[place], Spellings[place])
            : null;
}
