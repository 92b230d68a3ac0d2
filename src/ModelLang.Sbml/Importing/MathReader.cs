using System.Collections.Immutable;
using System.Globalization;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>Reads the MathML that SBML allows.</summary>
internal sealed class MathReader(SbmlFile file, Draft draft)
{
    // The value that SBML level 3 fixes, whatever later measurements say.
    private const double Avogadro = 6.02214179e23;

    private IReadOnlyDictionary<string, Term> locals = ImmutableDictionary<string, Term>.Empty;
    private bool isInFunction;

    /// <summary>The one expression in an element's <c>math</c>, if it has any.</summary>
    public static XElement? Content(XElement? owner) =>
        owner?.Elements().FirstOrDefault(child => child.Name.LocalName == "math")?.Elements()
            .FirstOrDefault() is { } content
            ? Unwrap(content)
            : null;

    /// <summary>An element's formula, in which <paramref name="hiding"/> comes before the model's ids.</summary>
    public Term? Read(XElement? owner, IReadOnlyDictionary<string, Term>? hiding = null)
    {
        (locals, isInFunction) = (hiding ?? ImmutableDictionary<string, Term>.Empty, false);
        return Content(owner) is { } content ? Expression(content) : null;
    }

    public Term ReadBody(XElement body, IEnumerable<string> parameters)
    {
        (locals, isInFunction) =
            (parameters.Distinct().ToDictionary(name => name, name => new Term(TermKind.Argument, name)), true);
        return Expression(body);
    }

    private static XElement Unwrap(XElement element) =>
        element.Name.LocalName == "semantics" && element.Elements().FirstOrDefault() is { } first
            ? Unwrap(first)
            : element;

    private static string SymbolOf(XElement element) =>
        SbmlFile.Text(element, "definitionURL") is { } url
            && url.StartsWith(SbmlNames.Symbols, StringComparison.Ordinal)
            ? url[SbmlNames.Symbols.Length..]
            : "";

    private Term Expression(XElement wrapped)
    {
        XElement element = Unwrap(wrapped);
        return element.Name.LocalName switch
        {
            "cn" => Number(element) ?? Invalid(element, "This is not a number."),
            "ci" => Name(element),
            "csymbol" when SymbolOf(element) == "time" => draft.Time,
            "csymbol" when SymbolOf(element) == "avogadro" => Term.Of(Avogadro),
            "apply" when element.Elements().ToArray() is [var only] && IsValue(Unwrap(only)) => Expression(only),
            "apply" when element.Elements().FirstOrDefault() is { } head =>
                Apply(Unwrap(head), [.. element.Elements().Skip(1)]),
            "piecewise" => Piecewise(element),
            "true" => Term.One,
            "false" => Term.Zero,
            "pi" => draft.Variables.ContainsKey("pi") ? Term.Of(Math.PI) : Term.BuiltIn("pi"),
            "exponentiale" => Term.BuiltIn("exp", Term.One),
            "infinity" => Term.Of(double.PositiveInfinity),
            "notanumber" => Term.Of(double.NaN),
            _ => Unknown(element),
        };
    }

    // An apply around a value alone is a pair of brackets, as libSBML reads it.
    private bool IsValue(XElement element) => element.Name.LocalName switch
    {
        "ci" => !draft.Functions.ContainsKey(element.Value.Trim()),
        "csymbol" => SymbolOf(element) is "time" or "avogadro",
        var name => name is "apply" or "piecewise" or "cn" or "true" or "false" or "pi" or "exponentiale" or "infinity"
            or "notanumber",
    };

    private Term Name(XElement element)
    {
        string id = element.Value.Trim();
        return locals.GetValueOrDefault(id)
            ?? (isInFunction ? Invalid(element, $"'{id}' is not an argument of this function.")
            : draft.Find(id, element)?.Term ?? Term.Zero);
    }

    private static Term? Number(XElement element)
    {
        string[] parts =
            [.. element.Nodes().OfType<XText>().Select(part => part.Value.Trim()).Where(part => part != "")];
        return (SbmlFile.Text(element, "base") ?? "10", SbmlFile.Text(element, "type") ?? "real", parts) switch
        {
            ("10", "real" or "integer" or "double", [var digits]) => Decimal(digits),
            ("10", "e-notation", [var digits, var power]) => Decimal($"{digits}e{power}"),
            ("10", "rational", [var top, var bottom]) when (Decimal(top), Decimal(bottom)) is ({ } a, { } b) =>
                Term.Infix("/", a, b),
            _ => null,
        };

        static Term? Decimal(string text) => SbmlFile.Parse(text) is { } value ? Term.Of(value) : null;
    }

    private Term Piecewise(XElement element)
    {
        var args = new List<Term>();
        Term otherwise = Term.Of(double.NaN);
        foreach (XElement part in element.Elements())
        {
            switch (part.Name.LocalName, part.Elements().Select(Expression).ToArray())
            {
                case ("piece", [var value, var condition]):
                    args.AddRange(value, condition);
                    break;
                case ("otherwise", [var value]):
                    otherwise = value;
                    break;
                default:
                    return Invalid(part, "A <piece> holds a value and a condition, and <otherwise> a value.");
            }
        }

        return args.Count == 0 ? otherwise : new Term(TermKind.Choice, "", [.. args, otherwise]);
    }

    private Term Apply(XElement head, XElement[] rest)
    {
        string name = head.Name.LocalName;
        XElement? qualifier =
            Array.Find(rest, one => (name, one.Name.LocalName) is ("root", "degree") or ("log", "logbase"));
        ImmutableArray<Term> args = [.. rest.Where(one => one != qualifier).Select(Expression)];
        if (qualifier is not null)
        {
            args = args.Add(qualifier.Elements().ToArray() is [var only] ? Expression(only) : Unknown(qualifier));
        }

        return (name, SymbolOf(head), args.Length) switch
        {
            ("ci", _, _) => Call(head, args),
            ("csymbol", "delay", 2) => new Term(TermKind.Delay, "", args),
            ("csymbol", "rateOf", 1) => new Term(TermKind.RateOf, "", args),
            ("csymbol", var symbol, _) when symbol.StartsWith("distrib/", StringComparison.Ordinal) => Random(head),
            ("csymbol", _, _) => Unknown(head),
            ("root" or "log", _, 2) when qualifier is null => Invalid(head, $"<{name}> takes one argument."),
            _ => Operators.Apply(name, args, draft) ?? Invalid(head, string.Create(
                CultureInfo.InvariantCulture, $"SBML has no operator <{name}> with {args.Length} argument(s).")),
        };
    }

    private Term Call(XElement head, ImmutableArray<Term> args)
    {
        string id = head.Value.Trim();
        return draft.Functions.GetValueOrDefault(id) switch
        {
            null or { Element: null } => Invalid(head, $"No function '{id}' is defined."),
            { } function when function.Parameters.Length != args.Length =>
                Invalid(head, $"'{id}' takes {function.Parameters.Length} argument(s), not {args.Length}."),
            _ => new Term(TermKind.Call, id, args),
        };
    }

    private Term Random(XElement head)
    {
        file.Report(SbmlRules.Unsupported, head, "The random draws of the SBML package 'distrib' are not supported. "
            + "Put a value in place of this one.");
        return Term.Zero;
    }

    private Term Unknown(XElement element) =>
        Invalid(element, $"This <{element.Name.LocalName}> is not part of the MathML of SBML core.");

    private Term Invalid(XElement element, string message)
    {
        file.Report(SbmlRules.Invalid, element, message);
        return Term.Zero;
    }
}
