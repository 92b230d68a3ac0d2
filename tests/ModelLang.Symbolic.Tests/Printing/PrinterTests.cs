using System.Xml.Linq;
using CsCheck;
using ModelLang.Symbolic.Printing;
using ModelLang.Tests;

namespace ModelLang.Symbolic.Tests.Printing;

public class PrinterTests
{
    private readonly Shorthand read = new();

    [Theory]
    [InlineData("a + (-2)*b", "a - 2*b", @"a - 2\,b")]
    [InlineData("a - (b - c)", "a - (b - c)", @"a - \left(b - c\right)")]
    [InlineData("a/(b*c)", "a/(b*c)", @"\frac{a}{b\,c}")]
    [InlineData("(-x)^2", "(-x)^2", @"\left(-x\right)^{2}")]
    [InlineData("x^(1/3)", "x^(1/3)", @"x^{\frac{1}{3}}")]
    [InlineData("x*2.5e-7", "x*2.5e-7", @"x \cdot 2.5 \times 10^{-7}")]
    [InlineData("beta_h*R0*rate", "beta_h*R0*rate", @"\beta_{h}\,R_{0}\,\mathit{rate}")]
    [InlineData("birth_rate*log(γ)", "birth_rate*log(γ)", @"\textit{birth\_rate}\,\ln\left(\gamma\right)")]
    public void Prints_text_and_latex(string given, string text, string latex) =>
        Assert.Equal((text, latex), (TextPrinter.Print(read[given]), LatexPrinter.Print(read[given])));

    [Fact]
    public void Prints_mathml() => Assert.Equal(
        "<mrow><mfrac><mrow><msub><mi>β</mi><mn>1</mn></msub></mrow>"
        + "<mrow><mi>γ</mi><mo>+</mo><mn>2</mn></mrow></mfrac></mrow>",
        MathMlPrinter.Print(read["beta1/(gamma + 2)"]));

    [Fact]
    public void Markup_is_well_formed() => RandomExpressions.Any(read.Pool).Check(
        300,
        expr =>
        {
            Assert.All(
                XElement.Parse(MathMlPrinter.Print(expr)).Descendants()
                    .Where(e => e.Name.LocalName is "mfrac" or "msup" or "msub"),
                pair => Assert.Equal(2, pair.Elements().Count()));
            string latex = LatexPrinter.Print(expr);
            Assert.Equal(latex.Count('{'), latex.Count('}'));
            Assert.Equal(latex.Split(@"\left").Length, latex.Split(@"\right").Length);
        });

    [Fact]
    public void Names_and_labels_stay_text()
    {
        var symbol = new Symbol("a<b&c", Role.State, [new Axis("k", 1, 1, [@"</mi>\x%"])]);
        Expr element = read.Pool.Element(symbol, 0);
        Assert.Equal(@"a<b&c</mi>\x%", XElement.Parse(MathMlPrinter.Print(element)).Value);
        Assert.Equal(@"\textit{a$<$b\&c}_{\textrm{$<$/mi$>$$\backslash$x\%}}", LatexPrinter.Print(element));
    }

    [Fact]
    public void An_exponentially_long_formula_is_cut()
    {
        Expr doubling = Enumerable.Range(0, 200).Aggregate(read["x"], (sum, _) => sum * (sum + 1));
        Assert.Null(TextPrinter.TryPrint(doubling, 1000));
        Assert.Null(LatexPrinter.TryPrint(doubling, 1000));
        Assert.Null(MathMlPrinter.TryPrint(doubling, 1000));
        Assert.EndsWith(" ...", TextPrinter.Print(doubling, 1000), StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_read_back_exactly() =>
        Gen.OneOf(Gen.Double, Gen.Select(Gen.Int[-99, 99], Gen.Int[1, 9999], (a, b) => (double)a / b))
        .Where(double.IsFinite)
        .Check(1000, value => Assert.Equal(value, read[Numerals.Text(value)].Value));
}
