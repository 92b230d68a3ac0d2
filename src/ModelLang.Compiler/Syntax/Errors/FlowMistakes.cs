using ModelLang.Compiler.Diagnostics;
using static ModelLang.Compiler.Syntax.Generated.ModelLangParser;
using static ModelLang.Compiler.Syntax.SyntaxRules;
using static ModelLang.Compiler.Syntax.Wording;

namespace ModelLang.Compiler.Syntax;

/// <summary>Explains what is wrong before the rate of a flow.</summary>
internal static class FlowMistakes
{
    public static Diagnostic? Of(ParseFailure failure)
    {
        var (run, found, before, after) = (failure.Run, failure.Found, failure.Before, failure.After);
        if (failure.Rule is EquationContext && failure.Expects(TokenKind.Assign) && run.Has(TokenKind.Colon)
            && run[1].Kind != TokenKind.Primes)
        {
            return BadFlow.At(found.Span, "A flow needs the arrow '->', as in 'S -> I : rate'.");
        }

        bool inHead = failure.Rule is TargetContext { Parent: SpeciesContext } || failure.Rule is FlowContext;
        if (!inHead || failure.FollowsExpression || found.IsReserved || failure.Expects(TokenKind.CloseSquare))
        {
            return null;
        }

        if (before.Kind == TokenKind.Number)
        {
            return before.Text.AsSpan().ContainsAny('e', 'E')
                ? Literals.CountWithExponent(before)
                : BadFlow.At(before.Span, "A count needs a state after it. For births or deaths leave the side empty.");
        }

        if (failure.Expects(TokenKind.Name))
        {
            return BadFlow.At(found.Span, $"The name of a state belongs after {Quote(before)}.");
        }

        bool pastArrow = failure.Position > run.Find(TokenKind.Arrow);
        return found.Kind switch
        {
            TokenKind.EndOfStatement => BadFlow.At(
                found.Span, "This flow has no rate. Add ': rate', or a stay such as 'after exponential(5)'."),
            TokenKind.Assign when !pastArrow => BadFlow.At(
                run[run.Find(TokenKind.Arrow)].Span, "An equation has no arrow. Write a flow as 'S -> I : rate'."),
            TokenKind.Arrow => BadFlow.At(found.Span, "A flow has one arrow. Write each step on a line of its own."),
            TokenKind.Less when after.Kind == TokenKind.Arrow => BadFlow.At(
                found.Span.Through(after.Span), "A flow runs one way. Write two, each with its own rate."),
            TokenKind.Minus when after.Kind == TokenKind.Arrow =>
                BadFlow.Fix(found.Span.Through(after.Span), "->", "The arrow of a flow is '->'."),
            TokenKind.Comma when pastArrow && run.Has(TokenKind.Colon) => BadFlow.At(
                found.Span, "Only sources take commas. Write one flow for each target, or join products with '+'."),
            TokenKind.Assign or TokenKind.MatrixTimes or TokenKind.Comma when pastArrow =>
                BadFlow.Fix(found.Span, ":", $"The rate of a flow follows ':', not {Quote(found)}."),
            _ when pastArrow && !run.Has(TokenKind.Colon) && !run.Has(TokenKind.After) =>
                Spelling.Closest(found.Text, ["after"]) is { } word
                    ? BadFlow.Fix(found.Span, word, $"{Quote(found)} is out of place. Did you mean 'after'?")
                    : BadFlow.Fix(found.Span, ": " + found.Text, "Put ':' before the rate of the flow."),
            TokenKind.Name or TokenKind.Number =>
                BadFlow.Fix(found.Span, "+ " + found.Text, "Join the states on one side of a flow with '+'."),
            _ => BadFlow.At(found.Span, $"{Quote(found)} cannot stand among the states of a flow. {Form(run)}"),
        };
    }
}
