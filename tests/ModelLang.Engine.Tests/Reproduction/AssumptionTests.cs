using ModelLang.Compiler.Derivation.Infection;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Reproduction;

public class AssumptionTests
{
    private const string Si = "state S = 1, I = 0.1; infected I; ";
    private const string Sis = Si + "S -> I : 2*S*I; I -> S : I; ";

    public static TheoryData<string> Codes => [.. Enumerable.Range(4001, 13).Select(number => $"ML{number}")];

    [Theory]
    [MemberData(nameof(Codes))]
    public void Each_example_fails_as_it_says_and_its_remedy_works(string code)
    {
        DiagnosticRule rule = DiagnosticCatalog.Find(code)!;

        Assert.Same(rule, Refusal(rule.Example!).Rule);
        Assert.InRange(R0Of(rule.Mended!).R0, 0.1, 1000);
    }

    [Theory]
    [InlineData(Sis + "-> I : 0.01", "ML4003", "-> I : 0.01", "A5")]
    [InlineData(Sis + "I -> : 0.01", "ML4003", "I -> : 0.01", "A3")]
    [InlineData(Sis + "period 2; every 1 : I = I + 1", "ML4003", "every 1 : I = I + 1", "A5")]
    [InlineData(Si + "S' = -S*I; I' = S*I - I + 0.1*S", "ML4003", "0.1*S", "list it under 'infected'")]
    [InlineData("period 1; " + Si + "S -> I : (1 + 2*cos(2*pi*t))*S*I; I -> : I", "ML4004", "(1 + 2*cos(2*pi*t))*S*I",
        "at t =")]
    [InlineData("state S = 1, E = 0, I = 0; infected E, I; S' = -S*I; E' = S*I - E - 0.5*I; I' = E - I", "ML4005",
        "0.5*I", "V[E, I] = 0.5")]
    [InlineData(Sis + "-> I : 1.5*I", "ML4006", "1.5*I", "grows even without")]
    [InlineData("state S = 0, I = 0; infected I; S' = S*(1 - S) - S*I; I' = S*I - I", "ML4007", "S' = S*(1 - S) - S*I",
        "not stable")]
    [InlineData(Si + "S' = 1 - S*I; I' = S*I - I", "ML4007", "S' = 1 - S*I", "without end")]
    [InlineData(
        Si + "S(t+1) = S*exp(2.3 - S - I); I(t+1) = S*I", "ML4007", "S(t+1) = S*exp(2.3 - S - I)", "does not settle")]
    [InlineData(Si + "S' = S/50 - S*I/(S + I); I' = S*I/(S + I) - I", "ML4007", null, "grows or swings")]
    [InlineData(Sis + "every 3 : S = S/2", "ML4008", "every 3 : S = S/2", "period")]
    [InlineData(Si + "S -> I : S*integral(cos(s)^2*I(s) for s in t - 1 .. t); I -> : I", "ML4008", null, "period")]
    [InlineData(Si + "S -> I : S*I(t - 2 - cos(t)); I -> : I", "ML4008", "S*I(t - 2 - cos(t))", "period")]
    [InlineData(Sis + "period 4; every 3 : S = S/2", "ML4009", "every 3 : S = S/2", "no multiple")]
    [InlineData(Sis + "period 365; I -> : (mod(t, 364) < 0.01)*I", "ML4009", "(mod(t, 364) < 0.01)*I", "differs")]
    [InlineData(
        Sis + "period 1; I -> : (if t < 50 then 0 else 1)*I", "ML4009", "(if t < 50 then 0 else 1)*I", "differs")]
    [InlineData("state S = 0, I = 0; infected I; S -> I : S*I/(S + I); I -> : I", "ML4012", "S*I/(S + I)", "division")]
    public void A_failure_names_the_term_and_the_cause(string text, string code, string? term, string fragment)
    {
        Diagnostic found = Refusal(text);

        Assert.Equal((code, term ?? found.Span.Text), (found.Rule.Code, found.Span.Text));
        Assert.Contains(fragment, found.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Hosts_that_cycle_for_ever_have_no_disease_free_state() => Assert.Equal("ML4007", Refusal(
        "state S = 2, P = 1, I = 0; infected I; S' = S - S*P - S*I; P' = S*P - P; I' = S*I - I").Rule.Code);

    [Fact]
    public void Imported_cases_at_rate_zero_are_no_obstacle() =>
        Assert.Equal(2.2, R0Of("parameter iota = 0; " + Sis + "S -> I : iota*S").R0, 1e-14);

    [Fact]
    public void Time_in_a_counter_needs_no_period() =>
        Assert.Equal(2.2, R0Of(Sis + "state cost = 0; cost' = exp(-t)*(1 + I)").R0, 1e-14);

    [Fact]
    public void A_state_that_infects_nobody_need_not_empty()
    {
        ReproductionResult result = R0Of("state S = 1, I = 0, D = 0; infected I, D; S -> I : S*I/2; I -> D : I");

        Assert.Equal((0.5, -0.5), (result.R0, result.GrowthRate));
        result.Warnings.Says("leave out D");
    }

    [Fact]
    public void A_mark_that_reaches_no_infected_state_is_named() => Assert.Contains(
        "A4",
        InfectionRules.NothingNew(
            new(Model("state S = 1, E = 0, I = 0; infected I; S -> E : new(S*I); E -> I : E").Staged)).Message,
        StringComparison.Ordinal);
}
