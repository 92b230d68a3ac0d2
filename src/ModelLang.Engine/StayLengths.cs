using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine;

/// <summary>
/// Names a stay that an analysis cannot take. The compiled code refuses a negative one too, but all that an analysis
/// sees of that is rates which are not numbers.
/// </summary>
internal static class StayLengths
{
    /// <summary>Analyses take a stay as a rate of leaving, which only a positive length has.</summary>
    public static void RequirePositive(Workspace workspace, Settings settings) =>
        Require(workspace, settings, mayBeZero: false);

    public static void RefuseNegative(Workspace workspace, Settings settings) =>
        Require(workspace, settings, mayBeZero: true);

    /// <summary>Checks the stays that vary, at the time and the state that <paramref name="values"/> holds.</summary>
    public static void RefuseNegative(LoweredModel model, Evaluator values) =>
        Require(model, [.. model.StayLengths.Where(stay => stay.Varies)], values, mayBeZero: true);

    private static void Require(Workspace workspace, Settings settings, bool mayBeZero)
    {
        StayLength[] stays = [.. workspace.Declared.StayLengths.Where(stay => !stay.Varies)];
        if (stays.Length > 0)
        {
            Require(workspace.Declared, stays, workspace.EvaluateSettings(settings), mayBeZero);
        }
    }

    private static void Require(LoweredModel model, StayLength[] stays, Evaluator values, bool mayBeZero)
    {
        var lets = new Lazy<LetInliner>(() => new LetInliner(model.Lets));
        foreach (StayLength stay in stays)
        {
            Expr mean = stay.Mean.Has(Traits.Let) ? lets.Value.Inline(stay.Mean) : stay.Mean;
            foreach (double length in LoopRunner.Turns(stay.Loops, values).Select(turn => turn.Evaluate(mean)))
            {
                if (length < 0 || (length == 0 && !mayBeZero))
                {
                    throw new ArithmeticException(length < 0
                        ? NegativeStay.Describe(stay.Name, length)
                        : $"{stay.Name} lasts 0, and this analysis needs a length above 0; for no stay at all, give a "
                            + "small one such as 1e-6");
                }
            }
        }
    }
}
