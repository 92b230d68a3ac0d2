using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine;

/// <summary>
/// The length of an Erlang or fixed stay is a setting, so it can be checked only once those are known.
/// </summary>
internal static class StayLengths
{
    /// <summary>Analyses take a stay as a rate of leaving, which only a positive length has.</summary>
    public static void RequirePositive(Workspace workspace, Settings settings) => Require(
        workspace,
        settings,
        length => length > 0,
        "this analysis needs a length above 0; for no stay at all, give a small one such as 1e-6");

    /// <summary>A run would go on, with counts below zero.</summary>
    public static void RefuseNegative(Workspace workspace, Settings settings) =>
        Require(workspace, settings, length => length >= 0, "no stay can be shorter than 0");

    private static void Require(Workspace workspace, Settings settings, Func<double, bool> fits, string reason)
    {
        if (!workspace.HasStays)
        {
            return;
        }

        Evaluator values = workspace.EvaluateSettings(settings);
        foreach (Stay stay in workspace.Declared.Stays)
        {
            foreach (Evaluator turn in LoopRunner.Turns(stay.Loops, values))
            {
                if (turn.Evaluate(stay.Mean) is double length && !fits(length))
                {
                    throw new ArithmeticException($"the stay in '{stay.Source.Symbol!.Name}' on line {stay.Span.Line} "
                        + $"lasts {length.Show()}, and {reason}");
                }
            }
        }
    }
}
