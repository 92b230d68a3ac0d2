using System.Globalization;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;
using ModelLang.Symbolic.Tests;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Deriving;

public class RoundTripTests
{
    [Fact]
    public void Printed_text_compiles_to_the_same_value()
    {
        var at = new Evaluator((symbol, _) => Math.Sin(symbol.Name[0]) * 2);
        string parameters = string.Join(", ", "abc".Select(name =>
            string.Create(CultureInfo.InvariantCulture, $"{name} = {Math.Sin(name) * 2:R}")));
        RandomExpressions.Any(new ExprPool()).Check(
            400,
            expr =>
            {
                // a*(b/c) prints as a*b/c, and large values would magnify that rounding.
                if (Dag.PostOrder([expr]).All(node => Math.Abs(at.Evaluate(node)) < 1e4))
                {
                    Close.To(at.Evaluate(expr), Formulas.Evaluate(TextPrinter.Print(expr), parameters), 1e-9, 1e-9);
                }
            },
            expr => TextPrinter.Print(expr));
    }
}
