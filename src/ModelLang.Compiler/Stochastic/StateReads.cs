using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>Finds the elements, of states and of <c>let</c>s of states, that one turn of an expression reads.</summary>
internal sealed class StateReads
{
    private readonly Dictionary<Expr, Expr[]> leaves = [];

    /// <param name="value">The expression.</param>
    /// <param name="turn">Knows its free indices.</param>
    /// <param name="read">Is given each symbol and position, perhaps more than once.</param>
    public void Visit(Expr value, Evaluator turn, Action<Symbol, int> read)
    {
        if (!leaves.TryGetValue(value, out Expr[]? found))
        {
            leaves[value] = found = [.. Dag.PostOrder([value], node => node.Has(Traits.State) && !IsLeaf(node))
                .Where(node => node.Has(Traits.State) && IsLeaf(node))];
        }

        foreach (Expr leaf in found)
        {
            if (leaf.Op == Op.Reference)
            {
                // Only a branch that is never taken looks out of range.
                if (turn.Position(leaf) is >= 0 and int position)
                {
                    read(leaf.Symbol!, position);
                }
            }
            else if (leaf.Op == Op.If)
            {
                Visit(leaf.Args[turn.Evaluate(leaf.Args[0]) != 0 ? 1 : 2], turn, read);
            }
            else if (leaf.Op == Op.Pick)
            {
                Expr list = leaf.Args[0];
                Visit(list.Args[(int)Math.Clamp(turn.Evaluate(leaf.Args[1]), 0, list.Args.Length - 1)], turn, read);
            }
            else
            {
                foreach (Evaluator inner in LoopRunner.Turns(
                    [new Loop(leaf.Symbol!, leaf.Args[0], leaf.Args[1])], turn))
                {
                    Visit(leaf.Args[2], inner, read);
                }
            }
        }
    }

    // What these read depends on the turn.
    private static bool IsLeaf(Expr node) =>
        node.Op is Op.Reference or Op.Sum or Op.Product or Op.Pick || (node.Op == Op.If && node.Args[0].IsStatic);
}
