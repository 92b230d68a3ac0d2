using System.Collections.Immutable;
using System.Security;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Engine.Deriving;

/// <summary>The parts of an equation that are no expressions: its left side and its loops.</summary>
internal static class Notation
{
    private const string Differential = """<mi mathvariant="normal">d</mi>""", Comma = "<mo>,</mo>";

    /// <summary><c>S'</c>, typeset as dS/dt; or <c>S(t + 1)</c>, and for an earlier value <c>next S(t-1)</c>.</summary>
    public static Formula RateOf(Expr state, bool isDiscrete)
    {
        Formula name = Plain(state);
        if (!isDiscrete)
        {
            return new Formula(
                name.Text + "'",
                $@"\frac{{\mathrm{{d}}{name.Latex}}}{{\mathrm{{d}}t}}",
                $"<mfrac><mrow>{Differential}{name.MathMl}</mrow><mrow>{Differential}<mi>t</mi></mrow></mfrac>");
        }

        return NameParts.WithoutLag(state.Symbol!.Name).Lag == ""
            ? Plain(state.Pool.Past(state.Symbol, state.Pool.Time + 1, state.Indices))
            : new Formula($"next {name}", $@"\text{{next }} {name.Latex}", $"<mtext>next&#160;</mtext>{name.MathMl}");
    }

    public static Formula Plain(Expr expr) => Formula.Abridged(expr, Printer.DefaultLimit);

    /// <summary><c>i in 1..n, a in stage</c>; null for no loops. The scope tells which axes have names.</summary>
    public static Formula? Loops(ImmutableArray<Loop> loops, params Expr[] scope)
    {
        return loops.IsEmpty ? null : new Formula(
            string.Join(", ", loops.Select(loop => TextPrinter.PrintLoop(loop.Index, loop.Low, loop.High, scope))),
            string.Join(@",\ ", loops.Select(loop => LatexNames.Print(loop.Index.Name) + Latex(loop))),
            string.Join(Comma, loops.Select(loop => MathMlPrinter.PrintName(loop.Index.Name) + MathMl(loop))));

        string Latex(Loop loop) => AxisOf(loop) is string axis
            ? $@" \in \text{{{LatexNames.Escape(axis)}}}"
            : $@" = {LatexPrinter.Print(loop.Low)}, \dots, {LatexPrinter.Print(loop.High)}";

        string MathMl(Loop loop) => AxisOf(loop) is string axis
            ? $"<mo>∈</mo><mtext>{SecurityElement.Escape(axis)}</mtext>"
            : $"<mo>=</mo>{MathMlPrinter.Print(loop.Low)}{Comma}<mo>…</mo>{Comma}{MathMlPrinter.Print(loop.High)}";

        string? AxisOf(Loop loop) => TextPrinter.NamedAxis(loop.Index, loop.Low, loop.High, scope)?.Name;
    }
}
