namespace ModelLang.Sbml.Importing;

/// <summary>Solves for an unknown that occurs once, by undoing each operation around it.</summary>
internal static class Isolation
{
    /// <summary>The unknown's value where <paramref name="residual"/> is 0; null if it cannot be isolated.</summary>
    public static Term? Solve(Term residual, Variable unknown)
    {
        (Term side, Term? value) = (residual, Term.Zero);
        while (value is not null && side != unknown.Term)
        {
            int[] holders = [.. side.Args.Index().Where(arg => arg.Item.Parts().Contains(unknown.Term))
                .Select(arg => arg.Index)];
            if (holders is not [int index])
            {
                return null;
            }

            (side, value) = (side.Args[index], Undo(side, index, value));
        }

        return value;
    }

    // Only what has one inverse, so that no root is chosen here.
    private static Term? Undo(Term whole, int index, Term value)
    {
        (Term a, Term b) = (whole.Args[0], whole.Args[^1]);
        return (whole.Kind, whole.Text, index) switch
        {
            (TermKind.Prefix, "-", _) => -value,
            (TermKind.Infix, "+", _) => value - Term.Infix("+", whole.Args.RemoveAt(index)),
            (TermKind.Infix, "*", _) => value / Term.Infix("*", whole.Args.RemoveAt(index)),
            (TermKind.Infix, "-", 0) => value + b,
            (TermKind.Infix, "-", _) => a - value,
            (TermKind.Infix, "/", 0) => value * b,
            (TermKind.Infix, "/", _) when value.Value != 0 => a / value,
            (TermKind.Infix, "^", 0) when b.Value % 2 is 1 or -1 =>
                Term.BuiltIn("sign", value) * Term.Infix("^", Term.BuiltIn("abs", value), Term.One / b),
            (TermKind.Infix, "^", 1) => Term.BuiltIn("ln", value) / Term.BuiltIn("ln", a),
            (TermKind.BuiltIn, "exp", _) => Term.BuiltIn("ln", value),
            (TermKind.BuiltIn, "ln", _) => Term.BuiltIn("exp", value),
            (TermKind.BuiltIn, "log10", _) => Term.Infix("^", Term.Of(10), value),
            (TermKind.BuiltIn, "sqrt", _) =>
                Term.If(Term.Infix(">=", value, Term.Zero), Calculus.Square(value), Term.Of(double.NaN)),
            (TermKind.BuiltIn, "sinh" or "tanh", _) => Term.BuiltIn("a" + whole.Text, value),
            (TermKind.BuiltIn, "asinh" or "atanh", _) => Term.BuiltIn(whole.Text[1..], value),
            _ => null,
        };
    }
}
