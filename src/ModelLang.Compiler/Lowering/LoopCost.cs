using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Estimates, without unrolling, how many operations the unrolled form has.</summary>
internal static class LoopCost
{
    public static double Of(LoweredModel model) =>
        model.States.Sum(state => (double)state.Symbol.Length)
        + model.Lets.Sum(let => Of(let.Loops, let.Value))
        + model.Flows.Sum(flow => Of(flow.Loops, flow.Rate))
        + model.Equations.Concat(model.Events.SelectMany(e => e.Assignments)).Sum(a => Of(a.Loops, a.Value));

    public static double Of(ImmutableArray<Loop> loops, Expr body) => Of(loops, body, new Evaluator());

    // Indices stand at their midpoints, which is exact for boxes and triangles.
    private static double Of(ImmutableArray<Loop> loops, Expr body, Evaluator middle)
    {
        double turns = 1;
        foreach (Loop loop in loops)
        {
            double low = middle.Evaluate(loop.Low), high = middle.Evaluate(loop.High);
            middle[loop.Index] = Math.Floor((low + high) / 2);
            turns *= high >= low ? high - low + 1 : 1;
        }

        return turns * Dag.PostOrder([body], node => node.Op is not (Op.Sum or Op.Product or Op.List or Op.Reference))
            .Sum(node => node.Op is Op.Sum or Op.Product
                ? Of([new Loop(node.Symbol!, node.Args[0], node.Args[1])], node.Args[2], middle)
                : 1);
    }
}
