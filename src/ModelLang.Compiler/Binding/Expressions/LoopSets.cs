using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

internal static class LoopSets
{
    /// <summary>The loops whose indices the expressions use, with those that their bounds use in turn.</summary>
    public static ImmutableArray<Loop> UsedBy(this ImmutableArray<Loop> loops, params Expr[] expressions)
    {
        HashSet<Symbol?> used = loops.IsEmpty ? [] : [.. IndicesIn(expressions)];
        var kept = new Stack<Loop>();
        foreach (Loop loop in loops.Reverse().Where(loop => used.Contains(loop.Index)))
        {
            kept.Push(loop);
            used.UnionWith(IndicesIn([loop.Low, loop.High]));
        }

        return [.. kept];
    }

    /// <summary>For each turn of the loops, a function that puts the turn's numbers in place of the indices.</summary>
    public static IEnumerable<Func<Expr, Expr>> WriteOut(this ImmutableArray<Loop> loops) =>
        LoopRunner.Turns(loops).Select<Evaluator, Func<Expr, Expr>>(turn =>
        {
            var numbers = loops.ToDictionary(
                loop => loop.Low.Pool.Reference(loop.Index), loop => loop.Low.Pool.Number(turn[loop.Index]));
            return expression => Dag.Substitute(expression, numbers);
        });

    public static bool TurnMoreThan(this ImmutableArray<Loop> loops, int most) =>
        LoopRunner.Turns(loops).Skip(most).Any();

    /// <summary>Adds a whole number, in the form that reads best.</summary>
    public static Expr Shifted(this Expr index, int offset) => offset >= 0 ? index + offset : index - -offset;

    private static IEnumerable<Symbol?> IndicesIn(Expr[] expressions) =>
        Dag.PostOrder(expressions, node => node.Has(Traits.Index))
            .Where(node => node is { Op: Op.Reference, Symbol.Role: Role.Index })
            .Select(node => node.Symbol);
}
