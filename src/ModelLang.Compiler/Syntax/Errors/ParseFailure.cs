using Antlr4.Runtime;
using Antlr4.Runtime.Misc;

namespace ModelLang.Compiler.Syntax;

/// <summary>Where in a statement the parser stopped, what it could have taken there, and in which rule.</summary>
internal sealed record ParseFailure(TokenRun Run, int Position, IntervalSet Expected, ParserRuleContext Rule)
{
    public Token Found => Run[Position];

    public Token Before => Run[Position - 1];

    public Token After => Run[Position + 1];

    public bool AtEnd => Position >= Run.Count;

    public bool Expects(TokenKind kind) => Expected.Contains((int)kind);

    /// <summary>Whether an expression or an operand has to start here.</summary>
    public bool ExpectsValue => Expects(TokenKind.Number) && Expects(TokenKind.OpenRound);

    /// <summary>Whether an expression has just ended, so that an operator could have followed.</summary>
    public bool FollowsExpression
    {
        get
        {
            var last = Rule.GetChild(Rule.ChildCount - 1);
            while (last is ParserRuleContext and not Generated.ModelLangParser.ExpressionContext)
            {
                last = last.GetChild(last.ChildCount - 1);
            }

            return last is ParserRuleContext;
        }
    }
}
