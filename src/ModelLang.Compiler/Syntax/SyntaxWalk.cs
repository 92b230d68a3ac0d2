using System.Collections.Immutable;

namespace ModelLang.Compiler.Syntax;

/// <summary>Visits the parts of an expression without recursion.</summary>
internal static class SyntaxWalk
{
    /// <summary>The expression and everything in it, each before its parts and in the order of the text.</summary>
    public static IEnumerable<ExpressionSyntax> SelfAndParts(this ExpressionSyntax root)
    {
        var pending = new Stack<ExpressionSyntax>([root]);
        while (pending.TryPop(out ExpressionSyntax? next))
        {
            yield return next;
            foreach (ExpressionSyntax part in Parts(next).Reverse())
            {
                pending.Push(part);
            }
        }
    }

    private static ImmutableArray<ExpressionSyntax> Parts(ExpressionSyntax expression) => expression switch
    {
        ParenthesizedSyntax group => [group.Inner],
        UnarySyntax unary => [unary.Operand],
        ChainSyntax chain => [chain.First, .. chain.Links.Select(link => link.Operand)],
        IfSyntax choice => [choice.Condition, choice.Then, choice.Else],
        CallSyntax call => [call.Target, .. call.Arguments, .. call.Loops.SelectMany(Parts)],
        IndexSyntax element => [element.Target, .. element.Indices],
        ListSyntax list => list.Items,
        _ => [],
    };

    private static IEnumerable<ExpressionSyntax> Parts(LoopSyntax loop) =>
        loop.Range.High is { } high ? [loop.Variable, loop.Range.Low, high] : [loop.Variable, loop.Range.Low];
}
