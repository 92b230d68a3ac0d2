using System.Collections.Immutable;

namespace ModelLang.Sbml.Importing;

/// <summary>MathML's operators in terms of the language's.</summary>
internal static class Operators
{
    private static readonly Dictionary<string, string> Relations = new()
    {
        ["eq"] = "==",
        ["neq"] = "!=",
        ["lt"] = "<",
        ["leq"] = "<=",
        ["gt"] = ">",
        ["geq"] = ">=",
    };

    private static readonly Dictionary<string, string> Reciprocals = new()
    {
        ["sec"] = "cos",
        ["csc"] = "sin",
        ["cot"] = "tan",
        ["sech"] = "cosh",
        ["csch"] = "sinh",
        ["coth"] = "tanh",
    };

    /// <summary>Null for no such operator. The degree of a root and the base of a logarithm come last.</summary>
    public static Term? Apply(string name, ImmutableArray<Term> args, Draft draft) => (name, args) switch
    {
        ("plus" or "or" or "xor", []) => Term.Zero,
        ("times" or "and", []) => Term.One,
        ("plus", _) => Term.Infix("+", args),
        ("times", _) => Term.Infix("*", args),
        ("and" or "or" or "xor", [var only]) => Truth(only),
        ("and" or "or", _) => Term.Infix(name, args),
        ("xor", [var a, var b]) => Term.Infix("!=", Truth(a), Truth(b)),
        ("xor", _) => Term.BuiltIn("mod", Term.Infix("+", [.. args.Select(Truth)]), Term.Of(2)),
        ("not", [var only]) => Term.Not(only),
        ("implies", [var a, var b]) => Term.Infix("or", Term.Not(a), b),
        ("minus", [var only]) => -only,
        ("minus", [_, _]) => Term.Infix("-", args),
        ("divide", [_, _]) => Term.Infix("/", args),
        ("power", [{ Kind: TermKind.BuiltIn, Text: "exp", Args: [{ Value: 1 }] }, var x]) => Term.BuiltIn("exp", x),
        ("power", [_, _]) => Term.Infix("^", args),
        ("root", [_] or [_, { Value: 2 }]) => Term.BuiltIn("sqrt", args[0]),
        ("root", [var x, var degree]) => Term.Infix("^", x, Term.One / degree),
        ("log", [_] or [_, { Value: 10 }]) => Term.BuiltIn("log10", args[0]),
        ("log", [var x, var radix]) => Term.BuiltIn("ln", x) / Term.BuiltIn("ln", radix),
        ("min" or "max", [var only]) => only,
        ("min" or "max", [_, _, ..]) => Term.BuiltIn(name, args),
        ("quotient", [_, _]) => Quotient(args, draft),
        ("rem", [_, _]) =>
            draft.CallHelper(
                "rem", "The remainder, with the sign of a.", args, (a, b) => a - (b * Quotient([a, b], draft))),
        (_, [_, _, ..]) when Relations.TryGetValue(name, out string? sign) =>
            Term.Infix("and", [.. args.Zip(args.Skip(1), (a, b) => Term.Infix(sign, a, b))]),
        (_, [var x]) => Function(name, x),
        _ => null,
    };

    private static Term? Function(string name, Term x) => name switch
    {
        "exp" or "ln" or "abs" or "floor" or "factorial" => Term.BuiltIn(name, x),
        "ceiling" => Term.BuiltIn("ceil", x),
        _ when Reciprocals.ContainsValue(name) => Term.BuiltIn(name, x),
        _ when Reciprocals.TryGetValue(name, out string? other) => Term.One / Term.BuiltIn(other, x),
        ['a', 'r', 'c', .. var rest] when Reciprocals.ContainsValue(rest) => Term.BuiltIn("a" + rest, x),
        ['a', 'r', 'c', .. var rest] when Reciprocals.TryGetValue(rest, out string? other) =>
            Term.BuiltIn("a" + other, Term.One / x),
        _ => null,
    };

    private static Term Truth(Term term) =>
        term.IsTruth || term.Value is 0 or 1 ? term : Term.Infix("!=", term, Term.Zero);

    private static Term Quotient(ImmutableArray<Term> args, Draft draft) => draft.CallHelper(
        "quotient", "a / b, rounded towards zero.", args, (a, b) =>
            Term.BuiltIn("sign", a / b) * Term.BuiltIn("floor", Term.BuiltIn("abs", a / b)));
}
