using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using static ModelLang.Compiler.Tests.Syntax.SyntaxPrinter;

namespace ModelLang.Compiler.Tests.Syntax;

public class ParserLimitTests
{
    [Theory]
    [InlineData("(", ")")]
    [InlineData("1 + x * f(", ")")]
    [InlineData("[", "]")]
    [InlineData("-", "")]
    [InlineData("not ", "")]
    [InlineData("2^", "")]
    [InlineData("if c then 1 else ", "")]
    public void Nesting_ends_at_500_levels_even_on_a_small_stack(string open, string close)
    {
        SyntaxTree[] trees = [];
        var thread = new Thread(() => trees = [Nest(500), Nest(501), Nest(5_000)], 256 << 10);
        thread.Start();
        thread.Join();

        Assert.Empty(trees[0].Diagnostics);
        Assert.All(trees[1..], tree => Assert.Equal(SyntaxRules.TooDeep, Assert.Single(tree.Diagnostics).Rule));

        SyntaxTree Nest(int levels) => Parse($"x' = {Repeat(open, levels)}1{Repeat(close, levels)}\ny' = (1)");
    }

    [Fact]
    public void A_long_sum_is_flat()
    {
        var equation = (EquationStatement)Assert.Single(Parse("x' = 0" + Repeat("\n - (x)", 20_000)).Statements);

        Assert.Equal(20_000, ((ChainSyntax)equation.Value).Links.Length);
    }

    [Fact]
    public void Reporting_stops_after_a_hundred_errors()
    {
        SyntaxTree tree = Parse(Repeat("x' = (\n", 1000));

        Assert.Equal((101, SyntaxRules.TooManyErrors), (tree.Diagnostics.Length, tree.Diagnostics[^1].Rule));
    }

    [Fact]
    public void Binary_and_huge_files_get_one_error()
    {
        Assert.Equal(SyntaxRules.NotText, Assert.Single(Parse("PK\u0003\u0004\0\n$\n$").Diagnostics).Rule);
        Assert.Equal(SyntaxRules.TooLarge, Assert.Single(Parse(new('$', Parser.MaxCharacters + 1)).Diagnostics).Rule);
    }

    [Fact]
    public void Any_text_gives_a_tree_with_one_printable_error_for_each_broken_statement() =>
        RandomText.Soup.ForAll(3000, AssertAccountedFor);

    [Fact]
    public void So_does_a_model_that_is_half_typed() => RandomText.Model.ForAll(10, text =>
    {
        for (int length = 0; length <= Math.Min(text.Length, 300); length++)
        {
            AssertAccountedFor(text[..length]);
        }
    });

    private static void AssertAccountedFor(string text)
    {
        SyntaxTree tree = Parse(text);
        Assert.Equal(tree.Statements.OfType<BrokenStatement>().Count(), tree.Diagnostics.Length);
        foreach (var (statement, error) in tree.Statements.OfType<BrokenStatement>().Zip(tree.Diagnostics))
        {
            Assert.True(statement.Span.Contains(error.Span), text);
            Assert.StartsWith("test.model(", DiagnosticFormatter.Format(error), StringComparison.Ordinal);
            Assert.False(error.Message.Contains(" '' ", StringComparison.Ordinal), $"{error.Message} in {text}");
        }
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
