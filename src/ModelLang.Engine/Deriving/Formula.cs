using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Engine.Deriving;

/// <summary>A formula in each notation. The typeset forms are made when they are first asked for.</summary>
internal sealed class Formula
{
    private const int Longest = 20_000;

    private readonly Expr? expr;

    public Formula(string text, string latex, string mathMl) => (Text, Latex, MathMl) = (text, latex, mathMl);

    private Formula(Expr expr, string text) => (this.expr, Text) = (expr, text);

    /// <summary>In the syntax of the model language.</summary>
    public string Text { get; }

    /// <summary>For mathematics mode, with the amsmath package.</summary>
    public string Latex => field ??= LatexPrinter.Print(expr!);

    /// <summary>What goes inside a <c>math</c> element.</summary>
    public string MathMl => field ??= MathMlPrinter.Print(expr!);

    /// <summary>The whole formula, or null when its text is longer than <paramref name="limit"/> characters.</summary>
    public static Formula? Of(Expr expr, int limit = Longest) =>
        TextPrinter.TryPrint(expr, limit) is string text ? new Formula(expr, text) : null;

    /// <summary>The formula for a person: a long one ends in an ellipsis, and is not typeset.</summary>
    public static Formula Abridged(Expr expr, int limit) =>
        Of(expr, limit)
            ?? new(TextPrinter.Print(expr, limit), LatexPrinter.Print(expr, 0), MathMlPrinter.Print(expr, 0));

    public override string ToString() => Text;
}
