using System.Text;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Sbml.Importing;

/// <summary>Writes terms in the language's syntax, with no more brackets than their meaning needs.</summary>
/// <param name="spell">The name in the text of each id.</param>
internal sealed class TermWriter(Func<string, string> spell)
{
    private const int LongestChoice = 50;
    private const int MostCharacters = 20_000_000;

    private readonly StringBuilder text = new();
    private long written;

    /// <summary>The built-in names that the text so far relies on, which no id may hide.</summary>
    public HashSet<string> BuiltIns { get; } = [];

    /// <exception cref="InsufficientExecutionStackException">The text is too deep or too long.</exception>
    public string Write(Term term)
    {
        text.Clear();
        Add(term, Precedence.Choice);
        written += text.Length;
        return text.ToString();
    }

    private static Precedence Level(Term term) => term.Kind switch
    {
        TermKind.Choice => Precedence.Choice,
        TermKind.Number when term.Value < 0 || Numerals.Text(term.Value!.Value).Contains('/') => Precedence.Product,
        TermKind.Infix or TermKind.Prefix => term.Text switch
        {
            "or" => Precedence.Or,
            "and" => Precedence.And,
            "not" => Precedence.Not,
            "+" or "-" => term.Kind == TermKind.Prefix ? Precedence.Product : Precedence.Sum,
            "*" or "/" => Precedence.Product,
            "^" => Precedence.Power,
            _ => Precedence.Comparison,
        },
        _ => Precedence.Atom,
    };

    private static bool StartsWithMinus(Term term)
    {
        while (term is { Kind: TermKind.Infix, Text: "*" or "/" })
        {
            term = term.Args[0];
        }

        return term.Value < 0 || term is { Kind: TermKind.Prefix, Text: "-" };
    }

    // Each 'else if' nests, so a long list of pieces is halved until it is short.
    private static Term Halve(Term choice)
    {
        int half = choice.Args.Length / 4 * 2;
        Term any = Term.Infix("or", [.. choice.Args[..half].Where((_, i) => i % 2 == 1)]);
        return Term.If(
            any, new(TermKind.Choice, "", choice.Args[..(half - 1)]), new(TermKind.Choice, "", choice.Args[half..]));
    }

    private void Add(Term term, Precedence least)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        if (written + text.Length > MostCharacters)
        {
            throw new InsufficientExecutionStackException();
        }

        bool isBracketed = Level(term) < least;
        text.Append(isBracketed ? "(" : "");
        AddBare(term is { Kind: TermKind.Choice, Args.Length: > 2 * LongestChoice } ? Halve(term) : term);
        text.Append(isBracketed ? ")" : "");
    }

    private void AddBare(Term term)
    {
        switch (term.Kind)
        {
            case TermKind.Number:
                text.Append(Numerals.Text(term.Value!.Value + 0.0));
                break;
            case TermKind.Time:
                text.Append('t');
                break;
            case TermKind.Name or TermKind.Argument:
                AddList(spell(term.Text), "[", term.Args, "]");
                break;
            case TermKind.Call:
                AddList(spell(term.Text) + (term.Args.IsEmpty ? "()" : ""), "(", term.Args, ")");
                break;
            case TermKind.BuiltIn:
                BuiltIns.Add(term.Text);
                AddList(term.Text, "(", term.Args, ")");
                break;
            case TermKind.Delay:
                AddList(spell(term.Args[0].Text), "(", [Term.Time - term.Args[1]], ")");
                break;
            case TermKind.Prefix:
                text.Append(term.Text == "-" ? "-" : "not ");
                Add(
                    term.Args[0],
                    term.Text == "-" && !StartsWithMinus(term.Args[0]) ? Precedence.Product : Precedence.Atom);
                break;
            case TermKind.Choice:
                AddChoice(term);
                break;
            default:
                AddInfix(term);
                break;
        }
    }

    private void AddList(string name, string open, IReadOnlyList<Term> args, string close)
    {
        text.Append(name);
        foreach ((int i, Term arg) in args.Index())
        {
            text.Append(i == 0 ? open : ", ");
            Add(arg, Precedence.Choice);
        }

        text.Append(args.Count == 0 ? "" : close);
    }

    private void AddChoice(Term term)
    {
        for (int i = 0; i + 1 < term.Args.Length; i += 2)
        {
            text.Append("if ");
            Add(term.Args[i + 1], Precedence.Or);
            text.Append(" then ");
            Add(term.Args[i], Precedence.Or);
            text.Append(" else ");
        }

        Add(term.Args[^1], Precedence.Choice);
    }

    private void AddInfix(Term term)
    {
        Precedence level = Level(term);
        bool groupsLeft = level is not (Precedence.Power or Precedence.Comparison);
        Add(term.Args[0], groupsLeft ? level : level + 1);
        foreach (Term next in term.Args[1..])
        {
            bool isSameRun = next.Kind == TermKind.Infix && next.Text == term.Text
                && term.Text is "*" or "+" or "and" or "or";
            text.Append(term.Text == "^" ? "^" : $" {term.Text} ");
            Add(
                next,
                level >= Precedence.Sum && StartsWithMinus(next) ? Precedence.Atom : isSameRun ? level : level + 1);
        }
    }
}
