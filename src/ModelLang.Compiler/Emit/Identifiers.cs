using System.Globalization;
using System.Text;

namespace ModelLang.Compiler.Emit;

/// <summary>Hands out C# identifiers that stay as close to the model's names as C# allows, each only once.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    // Listed here because asking Roslyn would load it on every cached run.
    private static readonly HashSet<string> Keywords = [.. (
        "abstract as base bool break byte case catch char checked class const continue decimal default delegate do "
        + "double else enum event explicit extern false finally fixed float for foreach goto if implicit in int "
        + "interface internal is lock long namespace new null object operator out override params private protected "
        + "public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw "
        + "true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while __arglist __makeref "
        + "__reftype __refvalue await field file nameof record required scoped var when with _").Split(' ')];

    private readonly HashSet<string> taken = [.. reserved];
    private readonly Dictionary<string, int> repeats = [];

    /// <summary>Whether text such as <c>Acme.Models</c> can be a namespace as it stands.</summary>
    public static bool IsNamespace(string text) => text.Split('.').All(part => Spell(part) == part);

    public static string Namespace(string text) =>
        string.Join('.', text.Split('.').Select(part => new Identifiers().Take(part)));

    public string Take(string name)
    {
        string stem = Spell(name), candidate = stem;
        while (!taken.Add(candidate))
        {
            repeats[stem] = repeats.GetValueOrDefault(stem, 1) + 1;
            candidate = string.Create(CultureInfo.InvariantCulture, $"{stem}_{repeats[stem]}");
        }

        return Keywords.Contains(candidate) ? "@" + candidate : candidate;
    }

    private static string Spell(string name)
    {
        var text = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            char c = name[i];
            text.Append(c switch
            {
                _ when char.IsLetterOrDigit(c) || c == '_' => c.ToString(),
                _ when IsSubscript(c) => (i > 0 && IsSubscript(name[i - 1]) ? "" : "_") + (char)(c - '₀' + '0'),
                '\'' => "_prime",
                ']' or ')' => "",
                _ when char.IsAscii(c) => "_",
                _ => string.Create(CultureInfo.InvariantCulture, $"_{(int)c:X4}"),
            });
        }

        return text.Length == 0 || char.IsDigit(text[0]) ? "_" + text : text.ToString();
    }

    private static bool IsSubscript(char c) => c is >= '₀' and <= '₉';
}
