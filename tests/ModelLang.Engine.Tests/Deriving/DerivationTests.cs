using ModelLang.Engine.Deriving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Deriving;

public class DerivationTests
{
    private const string Patches = """
        constant n = 3
        parameter m = 0.1, g = 1
        state x[1..n] = 1
        x[i] -> x[j] : m*x[i] for i in 1..n, j in 1..n
        x[k] -> : g*x[k] for k in 1..n
        """;

    [Fact]
    public void The_expanded_jacobian_agrees_with_differences_of_the_equations()
    {
        DerivationResult result = DerivationQuestion.Expanded(TestModel.Open("""
            parameter b = 2, h = 3
            state x = 1, y = 1
            function hill(u) = u^h/(1 + u^h)
            let total = x + y
            x -> y : b*hill(x)*y/total
            y -> : max(y, 0.1)*exp(-x*b) + sqrt(total)
            """));
        Assert.Equal(4, result.Jacobian!.Entries.Length);
        foreach ((int row, int column, Formula slope) in result.Jacobian.Entries)
        {
            Formula rate = result.Equations[row].Right;
            Close.To((At(rate, column, 1e-5) - At(rate, column, -1e-5)) / 2e-5, At(slope, column, 0), 1e-7);
        }

        static double At(Formula formula, int moved, double step) => Formulas.Evaluate(
            formula.Text,
            FormattableString.Invariant($"b = 2, h = 3, x = {0.7 + ((1 - moved) * step)}, y = {1.9 + (moved * step)}"));
    }

    [Fact]
    public void Flows_over_the_same_range_join_in_one_looped_equation()
    {
        DerivedLine line =
            Assert.Single(Readable(Patches.Replace("x[i] -> x[j] : m*x[i]", "-> x[i] : m*x[j]")).Equations);
        Assert.Equal(
            "x[i]' = sum(m*x[j] for j in 1..3) - g*x[i], i in 1..3", $"{line.Left} = {line.Right}, {line.Loops}");
    }

    [Fact]
    public void An_index_is_not_renamed_into_one_that_a_sum_binds()
    {
        DerivationResult large = DerivationQuestion.Readable(TestModel.Open(Patches, ("n", 50)));
        Assert.Equal(
            ["x[i]' += -sum(m*x[i] for j in 1..50) - g*x[i]", "x[j]' += sum(m*x[i] for i in 1..50)"],
            large.Equations.Select(line => $"{line.Left} {(line.IsPart ? "+=" : "=")} {line.Right}"));
        Assert.Equal(["x[1]'", "x[2]'", "x[3]'"], Readable(Patches).Equations.Select(line => line.Left.Text));
    }

    [Fact]
    public void Lets_keep_their_names_for_a_reader_but_outputs_do_not_take_over()
    {
        DerivationResult result = Readable("""
            parameter beta = 1, gamma = 1
            state S = 9, I = 1
            let N = S + I
            output removed = gamma*I
            S -> I : beta*S*I/N
            I -> : gamma*I^2/2
            """);
        Assert.Equal("N", Assert.Single(result.Definitions).Left.Text);
        Assert.Equal("beta*S*(N - I)/N^2 - gamma*I", result.Jacobian!.Entries[^1].Value.Text);
    }

    [Theory]
    [InlineData("state E = 1, I = 0\nE -> I after erlang(2, 4)", "E_2' = 0.5*E_1 - 0.5*E_2", "E adds up E_1, E_2")]
    [InlineData(
        "state E = 1, I = 0\n-> E : 3\nE -> I after fixed(4)", "I' = if t >= 4 then 3 else 0", "entered 4 earlier")]
    [InlineData("state x = 1, x' = 0\nx'' = -x", "x'' = -x", "derivatives of x")]
    [InlineData("state x[1..2] = 1\nx(t+1) = x(t-1)", "next x[i](t-1) = x[i]", "earlier values of x")]
    [InlineData("parameter k = 1\noutput y = k*t", "y = k*t", "no states")]
    public void Shows_what_the_compiler_made(string model, string equation, string remark)
    {
        DerivationResult result = Readable(model);
        Assert.Contains(equation, result.Equations.Select(line => $"{line.Left} = {line.Right}"));
        Assert.Contains(remark, string.Concat(result.Remarks), StringComparison.Ordinal);
    }

    [Fact]
    public void A_huge_model_is_shown_with_its_loops_and_refused_element_by_element()
    {
        Workspace huge =
            TestModel.Open("state x[1..3000] = 1\nx[i]' = sum(x[j]*(i - j) for j in 1..3000) for i in 1..3000");
        Assert.Single(DerivationQuestion.Readable(huge).Equations);
        Assert.Contains("--json", Assert.Throws<ArithmeticException>(() => DerivationQuestion.Expanded(huge)).Message);
    }

    [Fact]
    public void A_dense_jacobian_of_a_short_model_is_not_attempted()
    {
        DerivationResult result =
            Readable("state x[1..2000] = 1\nlet total = sum(x)\nx[i]' = 1 - x[i]*total for i in 1..2000");
        Assert.Null(result.Jacobian);
        Assert.Contains("too large", Assert.Single(result.Remarks), StringComparison.Ordinal);
    }

    private static DerivationResult Readable(string model) => DerivationQuestion.Readable(TestModel.Open(model));
}
