using ModelLang.Symbolic;

namespace ModelLang.Engine.Tests.Deriving;

internal static class Formulas
{
    /// <summary>The value of a printed formula, read back by the compiler with the given parameters.</summary>
    public static double Evaluate(string formula, string parameters)
    {
        Workspace workspace = TestModel.Open($"parameter {parameters}, result = {formula}\noutput shown = result");
        Expr result = workspace.Declared.Settings.Single(setting => setting.Symbol.Name == "result").Target;
        return workspace.EvaluateSettings().Evaluate(result);
    }
}
