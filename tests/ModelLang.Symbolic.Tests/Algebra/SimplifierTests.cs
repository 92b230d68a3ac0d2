using CsCheck;
using ModelLang.Symbolic.Algebra;
using ModelLang.Symbolic.Printing;
using ModelLang.Tests;

namespace ModelLang.Symbolic.Tests.Algebra;

public class SimplifierTests
{
    private readonly Shorthand read = new();

    [Theory]
    [InlineData("sigma*beta/(mu*mu + mu*gamma + sigma*mu + gamma*sigma)", "beta*sigma/((gamma + mu)*(sigma + mu))")]
    [InlineData("beta*(Pi/d)/(gamma + d + delta)", "beta*Pi/(d*(d + delta + gamma))")]
    [InlineData("(p - 1)*(q - 1)*b", "b*(1 - p)*(1 - q)")]
    [InlineData("-(a - b)/c", "(b - a)/c")]
    [InlineData("beta*sigma/((gamma + mu)*(sigma + mu)) - 1",
        "(beta*sigma - (gamma + mu)*(sigma + mu))/((gamma + mu)*(sigma + mu))")]
    [InlineData("(a^3 - b^3)/(a - b)", "a^2 + a*b + b^2")]
    [InlineData("6*a^2 - a - 2", "(1 + 2*a)*(3*a - 2)")]
    [InlineData("K^4 + 2*K^2*x^2 + x^4", "(K^2 + x^2)^2")]
    [InlineData("(a^4 + 3*a^2 + 2)/(a^4 + 4*a^2 + 3)", "(2 + a^2)/(3 + a^2)")]
    [InlineData("beta/(mu + 0.03)", "beta/(0.03 + mu)")]
    [InlineData("a/3 + a/6", "a/2")]
    [InlineData("0.1*a + 0.2*a - 0.3*a", "0")]
    [InlineData("beta/exp(mu*tau)", "beta*exp(-mu*tau)")]
    [InlineData("exp(tau*mu)*exp(-(mu*tau))", "1")]
    [InlineData("a*exp(-log(a))", "1")]
    [InlineData("a - a*exp(r)", "a*(1 - exp(r))")]
    [InlineData("(sqrt(a) + 1)*sqrt(a) - sqrt(a)", "a")]
    [InlineData("sin(a + b) - sin(b + a)", "0")]
    public void Factors_as_a_paper_would(string given, string expected) =>
        Assert.Equal(expected, TextPrinter.Print(Simplifier.Factor(read[given])));

    [Theory]
    [InlineData("beta*S - gamma", "beta*S - gamma")]
    [InlineData("r*(1 - x/K)", "r*(1 - x/K)")]
    [InlineData("a*x/x - b", "a - b")]
    [InlineData("m/(K + x) - m*x/(K + x)^2", "m*K/(K + x)^2")]
    public void Tidying_keeps_the_written_form_unless_another_is_shorter(string given, string expected) =>
        Assert.Equal(expected, TextPrinter.Print(Simplifier.Tidy(read[given])));

    [Theory]
    [InlineData("sqrt(x^2) - x")]
    [InlineData("log(x*y) - log(x) - log(y)")]
    [InlineData("(x^2)^0.5 - x")]
    [InlineData("1.0000000001*x - x")]
    public void What_differs_somewhere_is_not_zero(string given) => Assert.False(Simplifier.IsZero(read[given]));

    [Theory]
    [InlineData("(a + b + c + d + e + f + g)^60 + 1")]
    [InlineData("(((3*x)^60)^60)^60")]
    [InlineData("a/((b + c) - (c + b))")]
    public void What_is_too_costly_or_undefined_stays_as_it_is(string given) =>
        Assert.Same(read[given], Simplifier.Factor(read[given]));

    [Fact]
    public void Deep_and_long_expressions_do_not_overflow_the_stack()
    {
        Expr x = read["x"], deep = x;
        for (int i = 0; i < 20_000; i++)
        {
            deep = x / (deep + 1);
        }

        Assert.Same(deep, Simplifier.Tidy(deep));
        Assert.Equal("10000*x", TextPrinter.Print(Simplifier.Factor(read.Pool.Total(Enumerable.Repeat(x, 10_000)))));
    }

    [Fact]
    public void Cancelling_stops_the_work() => Assert.Throws<OperationCanceledException>(() =>
        Simplifier.Factor(read["a + b"], new Budget(1000, new CancellationToken(canceled: true))));

    [Fact]
    public void No_rewriting_changes_a_value() =>
        Gen.Select(RandomExpressions.Smooth(read.Pool), Gen.Double[-2, 2].Array[3]).Check(
            1500,
            sample =>
            {
                var (expr, point) = sample;
                // Irregular values keep clear of the poles, where rounding decides whether a value is defined.
                var at = new Evaluator((symbol, _) => Math.Sin(1 + point[symbol.Name[0] - 'a'] + symbol.Name[0]) * 2);
                double[] parts = [.. Dag.PostOrder([expr]).Select(at.Evaluate)];
                if (parts.All(part => part == 0 || Math.Abs(part) is > 1e-3 and < 1e3))
                {
                    Close.To(parts[^1], at.Evaluate(Simplifier.Factor(expr)), 1e-6, 1e-6);
                    Close.To(parts[^1], at.Evaluate(Simplifier.Tidy(expr)), 1e-6, 1e-6);
                }
            },
            sample => TextPrinter.Print(sample.Item1));
}
