using CsCheck;
using ModelLang.Symbolic.Algebra;
using ModelLang.Symbolic.Printing;
using ModelLang.Tests;

namespace ModelLang.Symbolic.Tests.Algebra;

public class SolvingTests
{
    private readonly Shorthand read = new();
    private readonly RationalForm form;

    public SolvingTests() => form = new RationalForm(read.Pool, new Budget(long.MaxValue));

    [Theory]
    [InlineData("r*x*(1 - x/K)", "x", "0; K")]
    [InlineData("a*x - b*x*y, c*x*y - d*y", "x, y", "0, 0; d/c, a/b")]
    [InlineData("a*x*exp(-b*x) - x", "x", "0; log(a)/b")]
    [InlineData("r*x*log(K/x)", "x", "0; K")]
    [InlineData("-beta*S*I, beta*S*I - gamma*I", "S, I", "S, 0")]
    [InlineData("a - x^2", "x", "sqrt(a); -sqrt(a)")]
    [InlineData("x^2 + b*x - c", "x", "(-b + sqrt(b^2 + 4*c))/2; (-b - sqrt(b^2 + 4*c))/2")]
    [InlineData("x^2 + 1", "x", "")]
    [InlineData("x - a, x - b", "x", "")]
    [InlineData("x*y - x - y + 1, x*y + a*x - y - a", "x, y", "1, y")]
    [InlineData("x/(x + y), y - x", "x, y", "")]
    public void Finds_every_solution(string equations, string unknowns, string expected)
    {
        Solutions solutions = Solve(equations, unknowns);
        Assert.Equal(expected,
            string.Join("; ", solutions.All.Select(all => string.Join(", ", all.Select(x => TextPrinter.Print(x))))));
        Assert.True(solutions.IsComplete);
    }

    [Theory]
    [InlineData("x*(x^3 + a*x + b)")]
    [InlineData("x*(x - a*exp(-x))")]
    public void Says_when_a_case_is_left(string equation)
    {
        Solutions solutions = Solve(equation, "x");
        Assert.True(Assert.Single(solutions.All)[0].IsZero);
        Assert.False(solutions.IsComplete);
    }

    [Fact]
    public void Determinants_solutions_and_rank_factors_satisfy_their_definitions() =>
        Gen.OneOf("0", "0", "1", "a", "b", "a + c", "1/b", "-2").Array[3].Array[3].Check(
            150,
            texts =>
            {
                Fraction[][] m = [.. texts.Select(row => row.Select(text => form.Read(read[text])).ToArray())];
                Fraction sarrus = form.Field.Sum(Enumerable.Range(0, 3).Select(j =>
                    m[0][j] * ((m[1][(j + 1) % 3] * m[2][(j + 2) % 3]) - (m[1][(j + 2) % 3] * m[2][(j + 1) % 3]))));
                Assert.Equal(sarrus, FractionMatrix.Determinant(form.Field, m));

                Fraction[][] right = FractionMatrix.Transpose(m);
                Fraction[][]? x = FractionMatrix.Solve(m, right);
                Assert.Equal(
                    sarrus.IsZero ? null : right, x is null ? null : FractionMatrix.Multiply(form.Field, m, x));

                (Fraction[][] columns, Fraction[][] rows) = FractionMatrix.RankFactors(m);
                Assert.Equal(sarrus.IsZero, rows.Length < 3);
                Assert.Equal(m, rows.Length == 0 ? m : FractionMatrix.Multiply(form.Field, columns, rows));
            });

    private Solutions Solve(string equations, string unknowns) => Elimination.Solve(
        form,
        [.. equations.Split(',').Select(text => read[text])],
        [.. unknowns.Split(',').Select(text => read[text])]);
}
