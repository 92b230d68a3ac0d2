using System.Runtime.CompilerServices;

namespace ModelLang.Sbml.Importing;

/// <summary>Derivatives of terms whose calls are written out.</summary>
internal static class Calculus
{
    private static readonly Term Two = Term.Of(2);

    /// <param name="term">What to differentiate.</param>
    /// <param name="ofLeaf">The derivative of time, of a name, of a delay or of a rate.</param>
    public static Term Derivative(Term term, Func<Term, Term> ofLeaf)
    {
        var done = new Dictionary<Term, Term>();
        return Of(term);

        Term Of(Term part)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return done.GetValueOrDefault(part) ?? (done[part] = part.Kind switch
            {
                TermKind.Time or TermKind.Name or TermKind.Delay or TermKind.RateOf => ofLeaf(part),
                TermKind.Choice => Pieces(part, Of),
                _ when IsStep(part) => Term.Zero,
                _ => part.Args.Index().Aggregate(Term.Zero, (sum, arg) =>
                    Of(arg.Item) is { Value: not 0 } inner ? Plus(sum, Partial(part, arg.Index), inner) : sum),
            });
        }
    }

    /// <summary>
    /// The square of the size against which a term's rounding error is measured. Squares spare the solver the
    /// switches of <c>abs</c>.
    /// </summary>
    public static Term SquaredScale(Term term)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return term switch
        {
            { Kind: TermKind.Choice } => Pieces(term, SquaredScale),
            { Kind: TermKind.Infix or TermKind.Prefix, Text: "+" or "-" } =>
                term.Args.Select(SquaredScale).Aggregate((a, b) => a + b),
            { Kind: TermKind.Infix, Text: "*" } => term.Args.Select(SquaredScale).Aggregate((a, b) => a * b),
            { Kind: TermKind.Infix, Text: "/" } => SquaredScale(term.Args[0]) / Square(term.Args[1]),
            { Kind: TermKind.BuiltIn, Text: "ln" or "log10" } => Square(term) + Term.One,
            { Kind: TermKind.BuiltIn, Text: "sin" or "cos" or "tan" } => Square(term) + SquaredScale(term.Args[0]),
            _ => Square(term),
        };
    }

    /// <summary>Whether a term is constant but for jumps.</summary>
    public static bool IsStep(Term term) =>
        term.IsTruth || term is { Kind: TermKind.BuiltIn, Text: "floor" or "ceil" or "sign" or "factorial" };

    public static Term Square(Term x) => x.Value is { } value ? Term.Of(value * value) : Term.Infix("^", x, Two);

    /// <summary>A product that is 0 as soon as either side is.</summary>
    public static Term Times(Term a, Term b) => b.Value == 0 ? b
        : a.Value * b.Value is { } product ? Term.Of(product)
        : a.Value == -1 ? -b
        : b.Value == -1 ? -a
        : a * b;

    private static Term Plus(Term sum, Term partial, Term inner) =>
        partial.Value == -1 ? sum - inner : sum + Times(partial, inner);

    private static Term Pieces(Term choice, Func<Term, Term> change)
    {
        Term[] args = [.. choice.Args.Select((arg, i) => i % 2 == 0 ? change(arg) : arg)];
        return args.Where((_, i) => i % 2 == 0).All(value => value.Value == 0)
            ? Term.Zero
            : new Term(TermKind.Choice, "", [.. args]);
    }

    // The derivative of an operation by one of its arguments.
    private static Term Partial(Term whole, int index)
    {
        (Term x, Term y, Term one) = (whole.Args[0], whole.Args[^1], Term.One);
        return (whole.Text, index) switch
        {
            ("+", _) or ("mod", 0) => one,
            ("-", _) => index == whole.Args.Length - 1 ? -one : one,
            ("*", _) => whole.Args.RemoveAt(index).Aggregate(one, Times),
            ("/", 0) => one / y,
            ("/", _) => -(whole / y),
            ("^", 0) => y.Value == 2 ? Two * x : Times(y, Term.Infix("^", x, y + -one)),
            ("^", _) => whole * Call("ln"),
            ("mod", _) => -Term.BuiltIn("floor", x / y),
            ("min" or "max", _) => Term.Infix("and", [
                Term.Infix("==", whole.Args[index], whole),
                .. whole.Args[..index].Select(earlier => Term.Infix("!=", earlier, whole))]),
            ("exp", _) => whole,
            ("ln", _) => one / x,
            ("log10", _) => one / (Term.Of(Math.Log(10)) * x),
            ("sqrt", _) => one / (Two * whole),
            ("abs", _) => Call("sign"),
            ("sin", _) => Call("cos"),
            ("cos", _) => -Call("sin"),
            ("tan", _) => one + Square(whole),
            ("sinh", _) => Call("cosh"),
            ("cosh", _) => Call("sinh"),
            ("tanh", _) => one - Square(whole),
            ("asin", _) => one / Term.BuiltIn("sqrt", one - Square(x)),
            ("acos", _) => -one / Term.BuiltIn("sqrt", one - Square(x)),
            ("atan", _) => one / (one + Square(x)),
            ("asinh", _) => one / Term.BuiltIn("sqrt", Square(x) + one),
            ("acosh", _) => one / Term.BuiltIn("sqrt", Square(x) - one),
            ("atanh", _) => one / (one - Square(x)),
            _ => throw new InvalidOperationException($"No derivative is known for '{whole.Text}'."),
        };

        Term Call(string name) => Term.BuiltIn(name, x);
    }
}
