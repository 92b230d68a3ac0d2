using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

internal static class LoopRunner
{
    /// <summary>
    /// Runs the loops, last fastest. At each turn it yields <paramref name="evaluator"/> with their indices bound,
    /// so that it gives the turn's static values and positions. No loops make one turn.
    /// </summary>
    public static IEnumerable<Evaluator> Turns(ImmutableArray<Loop> loops, Evaluator? evaluator = null)
    {
        evaluator ??= new Evaluator();
        double[] index = new double[loops.Length], high = new double[loops.Length];
        int depth = 0;
        bool entering = true;
        while (depth >= 0)
        {
            if (depth == loops.Length)
            {
                yield return evaluator;
                (depth, entering) = (depth - 1, false);
                continue;
            }

            Loop loop = loops[depth];
            (index[depth], high[depth]) = entering
                ? (evaluator.Evaluate(loop.Low), evaluator.Evaluate(loop.High))
                : (index[depth] + 1, high[depth]);
            entering = index[depth] <= high[depth];
            evaluator[loop.Index] = index[depth];
            depth += entering ? 1 : -1;
        }
    }

    /// <summary>The flat position that a reference names at each turn.</summary>
    public static IEnumerable<int> Positions(ImmutableArray<Loop> loops, Expr reference) =>
        Turns(loops).Select(turn => turn.Position(reference));
}
