using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>Functions whose meaning is in their annotation. Throughout, x is 3 exp(-t).</summary>
public class AnnotatedFunctionTests
{
    private const string Blank = "<notanumber/>";

    private static readonly string Derivative = Mark("symbols", "http://en.wikipedia.org/wiki/Derivative");
    private static readonly string Normal = Mark("distribution", "http://en.wikipedia.org/wiki/Normal_distribution");

    [Theory]
    [InlineData("(@f x)", -3)]
    [InlineData("(@g x)", -6)]
    [InlineData("(@f square)", -18)]
    [InlineData("(@f (times x (exp time)))", 0)]
    public void The_derivative_is_the_rate_whatever_its_name(string formula, double value) =>
        Run(Model(formula, Function("f", "a", Blank, Derivative), Function("g", "a", "(times 2 (@f a))")), "y", "0")
            .Gives(value);

    [Fact]
    public void A_known_operator_is_supplied() => Run(
        Model("(@f x 5)", Function("f", "a b", Blank, Mark("function", "http://sbml.org/annotations/function/max"))),
        "y",
        "0").Gives(5);

    [Fact]
    public void A_distribution_is_refused_only_where_it_is_called()
    {
        string[] functions = [Function("f", "a b", Blank, Normal), Function("g", "a", "(@f a 1)")];
        Import(Model("(@g x)", functions)).AssertFails(1, "ML6003", "'f' draws random numbers");
        Assert.Empty(Import(Model("x", functions)).Error);
    }

    [Fact]
    public void A_distribution_with_a_body_uses_it_and_says_so() =>
        Import(Model("(@f x 1)", Function("f", "a b", "a", Normal))).AssertFails(0, "ML6004", "nothing is random");

    [Fact]
    public void No_stand_in_passes_in_silence()
    {
        Import(Model("(@f x)", Function("f", "a", Blank, Mark("symbols", "urn:x/Integral"))))
            .AssertFails(1, "Integral");
        Import(Model("(@f x)", Function("f", "a", Blank))).AssertFails(0, "ML6004", "always NaN");
    }

    private static string Mark(string kind, string definition) =>
        $"<{kind} xmlns='http://sbml.org/annotations/{kind}' definition='{definition}'/>";

    private static string Model(string formula, params string[] functions) => Document(
        List("FunctionDefinitions", functions),
        Parameters("x=3 y=0 square=0"),
        List(
            "Rules",
            Rule("rate", "x", "(minus x)"),
            Rule("assignment", "square", "(times x x)"),
            Rule("assignment", "y", formula)));
}
