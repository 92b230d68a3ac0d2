using System.Collections.Immutable;

namespace ModelLang.Sbml.Importing;

internal enum TermKind
{
    Number,
    Time,

    /// <summary>A variable of the model, with a subscript where the term has an argument.</summary>
    Name,

    /// <summary>An argument of the function that the term is in, or a loop variable.</summary>
    Argument,

    /// <summary>One of the language's operators, between all its arguments.</summary>
    Infix,
    Prefix,

    /// <summary>Arguments: pairs of a value and its condition, then the value where none holds.</summary>
    Choice,

    /// <summary>A built-in function of the language, or with no arguments a built-in number.</summary>
    BuiltIn,
    Call,

    /// <summary>Arguments: a value, and how long ago.</summary>
    Delay,
    RateOf,
}

/// <summary>
/// A formula on its way from MathML to text. Unlike the compiler's expressions, it keeps the author's form.
/// </summary>
internal sealed class Term(TermKind kind, string text, params ImmutableArray<Term> args)
{
    public static Term Time { get; } = new(TermKind.Time, "t");

    public static Term Zero { get; } = Of(0);

    public static Term One { get; } = Of(1);

    public TermKind Kind => kind;

    public string Text => text;

    public ImmutableArray<Term> Args => args;

    /// <summary>Null unless the term is a number.</summary>
    public double? Value { get; private init; }

    public bool IsTruth => kind is TermKind.Infix or TermKind.Prefix && text is not ("+" or "-" or "*" or "/" or "^");

    public static Term operator +(Term a, Term b) =>
        a.Value == 0 ? b : b.Value == 0 ? a : a.Value + b.Value is { } sum ? Of(sum) : Infix("+", a, b);

    public static Term operator -(Term a, Term b) => b.Value == 0 ? a : a.Value == 0 ? -b : Infix("-", a, b);

    public static Term operator -(Term a) => a.Value is { } value ? Of(-value)
        : a is { Kind: TermKind.Prefix, Text: "-" } ? a.Args[0]
        : new(TermKind.Prefix, "-", a);

    public static Term operator *(Term a, Term b) =>
        a.Value == 1 ? b : b.Value == 1 ? a : a.Value == 0 ? a : Infix("*", a, b);

    public static Term operator /(Term a, Term b) => b.Value == 1 || a.Value == 0 ? a : Infix("/", a, b);

    public static Term Of(double value) => new(TermKind.Number, "") { Value = value };

    public static Term Named(string id) => new(TermKind.Name, id);

    public static Term Infix(string sign, params ImmutableArray<Term> args) =>
        args is [var only] ? only : new(TermKind.Infix, sign, args);

    public static Term Not(Term condition) => new(TermKind.Prefix, "not", condition);

    public static Term If(Term condition, Term then, Term otherwise) =>
        new(TermKind.Choice, "", then, condition, otherwise);

    public static Term BuiltIn(string name, params ImmutableArray<Term> args) => new(TermKind.BuiltIn, name, args);

    /// <summary>Whether the two would be written alike.</summary>
    public bool IsLike(Term other)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        return this == other || (kind == other.Kind && text == other.Text && Nullable.Equals(Value, other.Value)
            && args.Length == other.Args.Length && args.Zip(other.Args).All(pair => pair.First.IsLike(pair.Second)));
    }

    /// <summary>The term and all within it, each once.</summary>
    public IEnumerable<Term> Parts()
    {
        var seen = new HashSet<Term> { this };
        var pending = new Stack<Term>([this]);
        while (pending.TryPop(out Term? part))
        {
            yield return part;
            foreach (Term arg in part.Args.Reverse().Where(seen.Add))
            {
                pending.Push(arg);
            }
        }
    }

    /// <summary>
    /// Rebuilds the term from the leaves up. What <paramref name="replace"/> returns is not searched again.
    /// </summary>
    public Term Rewrite(Func<Term, Term> replace)
    {
        var done = new Dictionary<Term, Term>();
        var pending = new Stack<(Term Part, bool IsReady)>([(this, false)]);
        while (pending.TryPop(out var next))
        {
            (Term part, bool isReady) = next;
            if (isReady)
            {
                ImmutableArray<Term> parts = [.. part.Args.Select(arg => done[arg])];
                done[part] = replace(parts.SequenceEqual(part.Args) ? part : new Term(part.Kind, part.Text, parts));
            }
            else if (!done.ContainsKey(part))
            {
                pending.Push((part, true));
                foreach (Term arg in part.Args.Reverse())
                {
                    pending.Push((arg, false));
                }
            }
        }

        return done[this];
    }
}
