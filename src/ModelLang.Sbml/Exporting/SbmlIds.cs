using System.Globalization;
using System.Text;
using ModelLang.Symbolic;

namespace ModelLang.Sbml.Exporting;

/// <summary>
/// Gives each element of each symbol an SBML id, which is ASCII and as near to its name as that allows.
/// </summary>
internal sealed class SbmlIds
{
    // In the order of their code points from α, where the final sigma has its own.
    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    private readonly HashSet<string> taken = [];
    private readonly Dictionary<Symbol, string[]> ids = [];

    /// <summary>Names that are ids already are served first, so that they stay as they are.</summary>
    public SbmlIds(IEnumerable<Symbol> symbols)
    {
        foreach (Symbol symbol in symbols.OrderBy(symbol => Plain(symbol.ElementName(0)) != symbol.Name))
        {
            ids[symbol] = [.. Enumerable.Range(0, symbol.Length).Select(position => New(symbol.ElementName(position)))];
        }
    }

    public string this[Symbol symbol, int position] => ids[symbol][position];

    public string New(string wanted)
    {
        string plain = Plain(wanted), id = plain;
        for (int suffix = 2; !taken.Add(id); suffix++)
        {
            id = string.Create(CultureInfo.InvariantCulture, $"{plain}_{suffix}");
        }

        return id;
    }

    private static string Plain(string name)
    {
        var id = new StringBuilder();
        foreach (char sign in name)
        {
            id.Append(sign switch
            {
                _ when char.IsAsciiLetterOrDigit(sign) => sign.ToString(),
                >= 'α' and <= 'ω' => Greek[sign - 'α'],
                >= 'Α' and <= 'Ω' => CultureInfo.InvariantCulture.TextInfo.ToTitleCase(Greek[sign - 'Α']),
                >= '₀' and <= '₉' => $"_{(char)(sign - '₀' + '0')}",
                '\'' => "_prime",
                ']' or ')' => "",
                _ => "_",
            });
        }

        return id.Length == 0 || char.IsAsciiDigit(id[0]) ? $"_{id}" : id.ToString();
    }
}
