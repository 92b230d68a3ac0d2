using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Compiler.Units;

namespace ModelLang.Compiler.Tests.Units;

public class UnitCheckerTests
{
    private const string Declarations = """
        parameter beta = 0.3 {1/day}, gamma = 1/7 {days^-1}, slow = 1 {1/week}, tau = 2 {day}, lag = 1 {week}
        parameter area = 4 {m²}, side = 2 {m}, free = 1
        state S = 990 {person}, I = 10 {people}, M = 5 {mosquito}
        let N = S + I
        function monod(x, k) = x / (k + x)

        """;

    private const string Daily = "time continuous {day}\n" + Declarations;

    [Theory]
    [InlineData("S -> I : beta * S * I / N")]
    [InlineData("S -> I : 0.3 * S\nI -> S : I / 7\n-> S : 3\n-> S : 1/tau")]
    [InlineData("S -> I : free * S * I")]
    [InlineData("S' = beta * S * (1 - S / N) + 1")]
    [InlineData("S' = beta * (S + 1) * exp(-t / 10) * (t > tau)")]
    [InlineData("S' = exp(-t / 10)")]
    [InlineData("S, M -> : per_capita(gamma)")]
    [InlineData("S -> I after erlang(3, tau)")]
    [InlineData("S -> 0.2 M : gamma * S")]
    [InlineData("S' = gamma * S(t - tau) * monod(I, N)")]
    [InlineData("S' = gamma * integral(beta * S(s) for s in t - tau .. t)")]
    [InlineData("S'' = -beta^2 * S - gamma * S'")]
    [InlineData("let x = sqrt(area) + side + (side^3)^(1/3) + area^0.5")]
    [InlineData("constant n = 1 + 1\nlet x = side^n + area")]
    [InlineData("let x = side^free + area")]
    [InlineData("let x = 7 * lag + tau")]
    [InlineData("parameter w = 1 {rad/day}\nlet x = sin(w * t) + pi")]
    [InlineData("function exp(x) = x\nlet y = exp(S) + I")]
    [InlineData("let x = sum(S for tau in 1..3) + sum(I * tau for tau in 1..3)")]
    [InlineData("parameter a = 1 {colonies}, b = a {colony}, c = 1 {virus}, d = c {viruses}")]
    public void Sound_units_and_bare_numbers_pass(string text) => Assert.Empty(Check(Daily + text));

    [Theory]
    [InlineData("S -> I : beta * S * I", "ML3004", "beta * S * I", "person^2/day", "person/day")]
    [InlineData("S' = slow * S", "ML3004", "slow * S", "person/week", "person/day")]
    [InlineData("S'' = -beta * S", "ML3004", "-beta * S", "person/day", "person/day^2")]
    [InlineData("S -> : per_capita(gamma * S)", "ML3004", "gamma * S", "person/day", "1/day")]
    [InlineData("state x = 1 {m}, x' = 0 {m/week}", "ML3004", "x", "m/week", "m/day")]
    [InlineData("S' = integral(beta * S(s) for s in 0 .. t)", "ML3004", null, "person", "person/day")]
    [InlineData("let x = S + 1 + M", "ML3002", "M", "mosquito", "person")]
    [InlineData("S' = gamma * (S + M) * tau", "ML3002", "M", "mosquito", "person")]
    [InlineData("when t > lag : S = 0", "ML3002", "lag", "week", "day")]
    [InlineData("let x = if free then S else side", "ML3002", "side", "m", "person")]
    [InlineData("let x = max(S, M)", "ML3002", "M", "mosquito", "person")]
    [InlineData("let x[a] = [S, M]", "ML3002", "M", "mosquito", "person")]
    [InlineData("let x = monod(S, I) + monod(S, M)", "ML3002", "monod(S, M)", "mosquito", "person")]
    [InlineData("let x = S(t - lag)", "ML3002", "lag", "week", "day")]
    [InlineData("parameter a = 1 {m}, b = 1 {ms}\nlet x = a + b", "ML3002", "b", "m", "ms")]
    [InlineData("let x = exp(-slow * t)", "ML3003", "-slow * t", "day/week", "1")]
    [InlineData("let x = 2^tau", "ML3003", "tau", "day", "1")]
    [InlineData("let x = side^3 {m^2}", "ML3005", "side^3", "m^3", "m^2")]
    [InlineData("let x = S {person/1000}", "ML3005", "S", "person", "person/1000")]
    [InlineData("S -> M : gamma * S", "ML3005", "M", "mosquito", "person")]
    [InlineData("at 3 : S = M", "ML3005", "M", "mosquito", "person")]
    [InlineData("history S = M", "ML3005", "M", "mosquito", "person")]
    [InlineData("disease_free S = M", "ML3005", "M", "mosquito", "person")]
    [InlineData("S -> I after exponential(gamma)", "ML3006", "gamma", "1/day", "day")]
    [InlineData("every lag : S = 0", "ML3006", "lag", "week", "day")]
    [InlineData("period lag", "ML3006", "lag", "week", "day")]
    [InlineData("simulate to lag", "ML3006", "lag", "week", "day")]
    public void A_mismatch_is_one_error_that_names_both_units(
        string text, string code, string? place, string found, string wanted)
    {
        Diagnostic error = Assert.Single(Check(Daily + text));

        Assert.Equal((code, place ?? text[5..]), (error.Rule.Code, error.Span.Text));
        Assert.Contains($"{{{found}}}", error.Message, StringComparison.Ordinal);
        Assert.Contains($"{{{wanted}}}", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("S -> I : beta * S\nI -> S : slow * I", "slow * I")]
    [InlineData("S -> I : beta * S * I\nI -> S : gamma * I", "beta * S * I")]
    [InlineData("S' = beta * S(t - lag)", "t - lag")]
    public void Without_a_unit_of_time_the_rates_set_one(string text, string place) =>
        Assert.Equal(place, Assert.Single(Check(Declarations + text)).Span.Text);

    [Fact]
    public void In_discrete_time_a_rate_per_step_needs_no_factor()
    {
        const string Model = "time discrete {day}\n" + Declarations;

        Assert.Empty(Check(Model + "S(t+1) = S(t-1) + beta * S\nI -> : gamma * I\nM -> : M"));
        Assert.Single(Check(Model + "S(t+1) = S + slow * S"));
    }

    [Fact]
    public void A_clash_in_an_imported_function_is_reported_at_the_call()
    {
        Diagnostic error = Assert.Single(Check(Daily + "let x = outer(S, M)", "function outer(a, b) = monod(a, b)"));

        Assert.Equal("outer(S, M)", error.Span.Text);
        Assert.StartsWith("In 'monod'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_unit_passes_along_a_long_chain_of_lets()
    {
        var lets = Enumerable.Range(0, 10_000).Select(i => $"let x{i} = x{i + 1}\n");

        Assert.Equal("x0", Assert.Single(Check(Daily + string.Concat(lets) + "let x10000 = S, y = M + x0")).Span.Text);
    }

    [Fact]
    public void Calls_that_double_at_each_level_are_checked_once()
    {
        var functions = Enumerable.Range(0, 100).Select(i => $"function f{i}(x) = f{i + 1}(x) + f{i + 1}(x)\n");

        Assert.Single(Check(Daily + string.Concat(functions) + "function f100(x) = x\nlet y = M + f0(S)"));
    }

    private static List<Diagnostic> Check(params string[] files)
    {
        SyntaxTree[] trees = [.. files.Select(text => Parser.Parse(new SourceText("test.model", text)))];
        Assert.Empty(trees.SelectMany(tree => tree.Diagnostics));
        return [.. UnitChecker.Check(trees)];
    }
}
