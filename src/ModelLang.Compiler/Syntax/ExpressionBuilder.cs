using System.Collections.Immutable;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;
using static ModelLang.Compiler.Syntax.Generated.ModelLangParser;

namespace ModelLang.Compiler.Syntax;

/// <summary>Turns the parse tree of an expression into syntax, without the levels that hold no operator.</summary>
internal class ExpressionBuilder(TokenRun run)
{
    protected TokenRun Run => run;

    protected Token TokenOf(IParseTree terminal) => run[((ITerminalNode)terminal).Symbol.TokenIndex];

    protected SourceSpan SpanOf(ParserRuleContext rule) =>
        run[rule.Start.TokenIndex].Span.Through(run[rule.Stop.TokenIndex].Span);

    protected ExpressionSyntax? Optional(ExpressionContext? rule) => rule is null ? null : Expression(rule);

    protected ExpressionSyntax Expression(IParseTree node)
    {
        while (node.ChildCount == 1 && node is not (PrimaryContext or TargetContext))
        {
            node = node.GetChild(0);
        }

        var rule = (ParserRuleContext)node;
        return rule switch
        {
            PrimaryContext primary => Primary(primary),
            TargetContext target => Target(target),
            ExpressionContext => new IfSyntax(
                SpanOf(rule), Expression(rule.GetChild(1)), Expression(rule.GetChild(3)), Expression(rule.GetChild(5))),
            _ when rule.GetChild(0) is ITerminalNode sign =>
                new UnarySyntax(SpanOf(rule), Prefix(TokenOf(sign).Kind), Expression(rule.GetChild(1))),
            _ => Chain(rule),
        };
    }

    protected NameSyntax Name(ITerminalNode name, params ITerminalNode[] primes)
    {
        Token token = TokenOf(name);
        int count = 0;
        foreach (ITerminalNode marks in primes)
        {
            count += Literals.Primes(TokenOf(marks));
        }

        return count <= Parser.MaxNesting
            ? new NameSyntax(token.Span, token.Text, count)
            : throw new ModelException(SyntaxRules.TooDeep.At(
                token.Span, $"This name has more than {Parser.MaxNesting} primes. Write one for each derivative."));
    }

    protected StringSyntax Quoted(ITerminalNode text) => new(TokenOf(text).Span, TokenOf(text).Text[1..^1]);

    protected RangeSyntax Range(RangeContext rule) =>
        new(SpanOf(rule), Expression(rule.expression(0)), Optional(rule.expression(1)));

    protected ImmutableArray<LoopSyntax> Loops(LoopsContext? rule) =>
        rule is null ? [] : [.. rule.loop().SelectMany(Loop)];

    private IEnumerable<LoopSyntax> Loop(LoopContext rule)
    {
        RangeSyntax range = Range(rule.range());
        return rule.NAME().Select(name => new LoopSyntax(SpanOf(rule), Name(name), range));
    }

    private ExpressionSyntax Target(TargetContext rule)
    {
        if (rule.ChildCount == 1)
        {
            return Name(rule.NAME());
        }

        NameSyntax name = Name(rule.NAME(), rule.PRIMES());
        return rule.OPEN_SQUARE() is null ? name : new IndexSyntax(SpanOf(rule), name, All(rule.expression()));
    }

    private ExpressionSyntax Primary(PrimaryContext rule)
    {
        Token first = run[rule.Start.TokenIndex];
        return first.Kind switch
        {
            TokenKind.Number => new NumberSyntax(first.Span, Literals.Number(first)),
            TokenKind.String => Quoted(rule.STRING()),
            TokenKind.OpenRound => new ParenthesizedSyntax(SpanOf(rule), Expression(rule.GetChild(1))),
            TokenKind.OpenSquare => new ListSyntax(SpanOf(rule), All(rule.expression())),
            _ when rule.arguments() is { } call =>
                new CallSyntax(SpanOf(rule), Target(rule.target()), All(call.expression()), Loops(call.loops())),
            _ => Target(rule.target()),
        };
    }

    private ChainSyntax Chain(ParserRuleContext rule)
    {
        ExpressionSyntax first = Expression(rule.GetChild(0));
        var links = ImmutableArray.CreateBuilder<ChainLink>(rule.ChildCount / 2);
        for (int i = 1; i < rule.ChildCount; i += 2)
        {
            Token sign = TokenOf(rule.GetChild(i));
            ExpressionSyntax operand = sign.Kind == TokenKind.Superscript
                ? new NumberSyntax(sign.Span, Literals.Number(sign))
                : Expression(rule.GetChild(i + 1));
            links.Add(new ChainLink(sign.Span, Infix(sign.Kind), operand, sign.Kind == TokenKind.MatrixTimes));
        }

        return new ChainSyntax(SpanOf(rule), first, links.MoveToImmutable());
    }

    protected ImmutableArray<ExpressionSyntax> All(IEnumerable<ParserRuleContext> rules) =>
        [.. rules.Select(Expression)];

    private static Op Prefix(TokenKind kind) => kind switch
    {
        TokenKind.Minus => Op.Negate,
        TokenKind.Not => Op.Not,
        _ => Op.Add,
    };

    private static Op Infix(TokenKind kind) => kind switch
    {
        TokenKind.Plus => Op.Add,
        TokenKind.Minus => Op.Subtract,
        TokenKind.Times or TokenKind.MatrixTimes => Op.Multiply,
        TokenKind.Divide => Op.Divide,
        TokenKind.Power or TokenKind.Superscript => Op.Power,
        TokenKind.Less => Op.Less,
        TokenKind.LessOrEqual => Op.LessOrEqual,
        TokenKind.Greater => Op.Greater,
        TokenKind.GreaterOrEqual => Op.GreaterOrEqual,
        TokenKind.Equal => Op.Equal,
        TokenKind.NotEqual => Op.NotEqual,
        TokenKind.And => Op.And,
        TokenKind.Or => Op.Or,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
