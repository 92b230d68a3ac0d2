using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine;

/// <summary>Analyses take a stay as a rate of leaving, which only a positive length has.</summary>
internal static class StayLengths
{
    /// <exception cref="ArithmeticException">An Erlang or fixed stay has no positive length.</exception>
    public static void RequirePositive(Workspace workspace, Settings settings)
    {
        if (workspace.Declared.Stays.IsEmpty)
        {
            return;
        }

        Evaluator values = workspace.EvaluateSettings(settings);
        foreach (Stay stay in workspace.Declared.Stays)
        {
            foreach (Evaluator turn in LoopRunner.Turns(stay.Loops, values))
            {
                if (turn.Evaluate(stay.Mean) is double length and not > 0)
                {
                    throw new ArithmeticException(
                        $"the stay in '{stay.Source.Symbol!.Name}' on line {stay.Span.Line} lasts {length.Show()}, and "
                        + "this analysis needs a length above 0; for no stay at all, give a small one such as 1e-6");
                }
            }
        }
    }
}
