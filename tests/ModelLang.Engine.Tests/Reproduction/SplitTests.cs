using CsCheck;
using ModelLang.Compiler.Derivation.Infection;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Reproduction;

public class SplitTests
{
    private const string Head = "parameter b = 0.7, g = 0.2, N = 3; state S = 1, R = 0.3, E = 0.2, I = 0.1; "
        + "infected E, I; S' = -S; R' = -R; ";

    [Theory]
    [InlineData("b*S*I - g*I", "b*S*I")]
    [InlineData("I*(b*S - g)", "I*b*S")]
    [InlineData("-I*(g - b*S)", "I*b*S")]
    [InlineData("(b*S/(S + I) - g)*N*I", "b*S/(S + I)*N*I")]
    [InlineData("-I*(g - b*S/(S + I))", "I*b*S/(S + I)")]
    [InlineData("b*I*(1 - I) - g*I", "b*I*(1 - I)")]
    [InlineData("b*I*(N - I - R) - g*I", "b*I*(N - I - R)")]
    [InlineData("S*(1 - exp(-b*I/(S + I))) - g*I", "S*(1 - exp(-b*I/(S + I)))")]
    [InlineData("b*(1 - g*R)*S*I - g*I", "b*(1 - g*R)*S*I")]
    [InlineData("N*(b*S*I - g*I)", "N*b*S*I")]
    [InlineData("b*(S + g*R)*I + g*(E + I)", "b*(S + g*R)*I")]
    [InlineData("b*S(t - 1)*I(t - 1) + g*E(t - 1)", "b*S(t - 1)*I(t - 1)")]
    [InlineData("if t < 1 then b*S*I else g*E", "if t < 1 then b*S*I else 0")]
    [InlineData("b*S*I + min(N, g*E) + (S > 1)*E", "b*S*I")]
    [InlineData("b*S*I + new(g*E)", "g*E")]
    [InlineData("(new(b) + g)*I/N", "b*I/N")]
    public void An_equation_is_split_as_a_modeller_reads_it(string rate, string expected)
    {
        Workspace workspace = Model($"{Head}E' = -E; I' = {rate}; let expected = {expected}");
        var split = new InfectionSplit(workspace.Staged);

        InfectionTerm only = Assert.Single(split.Terms, term => term.IsNew);

        Assert.False(only.IsLoss);
        Expr wanted = workspace.Staged.Lets.Single().Value;
        Assert.True(Symbolic.Algebra.Simplifier.IsZero(only.Size - wanted), TextPrinter.Print(only.Size, 200));
    }

    [Theory]
    [InlineData("S -> E : b*S*I", true)]
    [InlineData("S + I -> E + I : b*S*I", true)]
    [InlineData("R -> E : b*R", true)]
    [InlineData("I -> E : b*S*I", false)]
    [InlineData("I -> I + E : b*I", false)]
    [InlineData("-> E : b*S*I", true)]
    [InlineData("-> E : b*I", false)]
    public void A_flow_is_new_when_it_draws_from_the_uninfected(string flow, bool isNew)
    {
        var split = new InfectionSplit(Model(
            $"parameter b = 1; state S = 1, R = 1, E = 0, I = 1; infected E, I; S, R, E, I -> : per_capita(1); "
            + $"{flow}").Staged);

        Assert.Equal(isNew, split.Terms.Single(term => !term.IsLoss).IsNew);
    }

    [Fact]
    public void A_curved_term_that_moves_the_infected_is_a_transition()
    {
        var split = new InfectionSplit(Model($"{Head}E' = b*S*I - g*E/(1 + E); I' = g*E/(1 + E) - I").Staged);

        Assert.Equal("b*S*I", Assert.Single(split.Terms, term => term.IsNew).Span.Text);
    }

    [Fact]
    public void Loops_and_lets_stay_as_they_are()
    {
        var split = new InfectionSplit(Model("index a = 1..500; state S[a] = 1, I[a] = 0; infected I; "
            + "let force = sum(I[k] for k in a); S[k] -> I[k] : force*S[k] for k in a; "
            + "I[k] -> : I[k] for k in a").Staged);

        Assert.Equal(["force*S[k]", "I[k]"], split.Terms.Select(term => TextPrinter.Print(term.Size, 50)));
        Assert.Equal(500, split.Infected.Indices.Length);
    }

    [Fact]
    public void Lets_that_double_at_each_level_do_not_multiply_the_terms()
    {
        string lets = string.Concat(Enumerable.Range(1, 200).Select(k => $"let x{k} = x{k - 1} + x{k - 1} - I; "));

        var split = new InfectionSplit(Model($"{Head}let x0 = S*I; {lets}E' = -E; I' = x200").Staged);

        Assert.InRange(split.Terms.Length, 3, 70);
    }

    [Fact]
    public void The_terms_add_up_to_the_rate()
    {
        Gen<string> leaf = Seeded.OneOf("S", "R", "E", "I", "b", "g", "1", "-2");
        Gen<string> rate = Enumerable.Range(0, 4).Aggregate(leaf, (part, _) => Gen.OneOf(leaf, Gen.Select(
            part,
            part,
            Seeded.OneOf("({0} + {1})", "({0} - {1})", "{0}*{1}", "({0} - {1})*{0}", "{0}/(9 + ({1})^2)",
                "(if t < 1 then {0} else {1})", "-({0})", "min({0}, {1})", "sum(k*({0} - {1}) for k in 1..2)"),
            (a, b, form) => string.Format(null, form, a, b)).Where(text => text.Split("for k").Length <= 2)));
        rate.Check(150, text =>
        {
            LoweredModel model = Model($"{Head}E' = -E; I' = {text} + S*I").Staged;
            var values = new Evaluator((symbol, _) => 0.3 + (symbol.Name[0] % 7 / 5.0));

            double total = new InfectionSplit(model).Terms.Where(term => term.Target.Symbol!.Name == "I")
                .Sum(term => values.Evaluate(term.Assignment.Value));

            Close.To(
                values.Evaluate(model.Equations.Single(e => e.Target.Symbol!.Name == "I").Value), total, 1e-10, 1e-10);
        });
    }

    [Fact]
    public void A_mark_inside_a_function_is_refused_there()
    {
        Workspace workspace = Model("state I = 1; I' = exp(-new(I)) - I");

        Diagnostic found =
            Assert.Throws<ModelException>(() => new InfectionSplit(workspace.Staged)).Diagnostics.Single();

        Assert.Equal(("ML4002", "exp(-new(I))"), (found.Rule.Code, found.Span.Text));
    }
}
