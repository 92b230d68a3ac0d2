using static System.Math;
using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>Throughout, x is 1 + t.</summary>
public class AlgebraicRuleTests
{
    public static TheoryData<string, double> Rules => new()
    {
        { "(plus x (times -1 y) 2)", 5 },
        { "(minus (divide x (plus y 1)) 2)", 0.5 },
        { "(minus (exp (minus y)) x)", -Log(3) },
        { "(plus (power y 3) x)", -Cbrt(3) },
        { "(minus (plus y (times x y)) 8)", 2 },
        { "(minus y (rateOf x))", 1 },
        { "(plus y (power y 3) (times -1 (rateOf x)) -9)", 2 },
        { "(minus (times y x) (delay x 1))", 2 / 3.0 },
        { "(minus (plus (power y 3) y) (times 5 (delay x 1)))", 2 },
        { "(minus (plus (times y y) y) x)", (Sqrt(13) - 1) / 2 },
        { "(minus (plus y (ln (plus 1 y))) (plus time (ln x)))", 2 },
        { "(minus (times y (exp y)) (times x (exp x)))", 3 },
    };

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_rule_is_solved_for_its_unknown(string residual, double y) =>
        Run(Model("y=1", residual), "y", "2").Gives(y);

    [Theory]
    [InlineData("y=2", 1)]
    [InlineData("y=0", -1)]
    public void A_run_stays_with_the_root_that_it_starts_near(string start, double side) =>
        Run(Model(start, "(minus (power (minus y x) 2) 1)"), "y", "0,50").Gives(1 + side, 51 + side);

    [Fact]
    public void So_it_does_where_a_later_rule_moves_the_root() =>
        Run(Model("y=2 u=0", "(minus (power (minus y u) 2) 1)", "(minus u x)"), "y", "50").Gives(52);

    [Fact]
    public void What_only_a_rate_or_a_delay_mentions_is_no_unknown() =>
        Run(Model("y=0 u=5", "(minus y (plus x (rateOf u) (delay u 1)))"), "y,u", "2").Gives(8, 5);

    [Fact]
    public void So_it_does_where_two_roots_almost_meet() =>
        Run(Model("y=0", "(minus (times (minus (divide 4 x) y) (minus 1 y)) (times 0.00000001 y))"), "y", "7")
            .Gives(0.5 - 1e-8);

    [Fact]
    public void A_root_that_vanishes_stops_the_run() =>
        Assert.Equal(1, Run(Model("y=1", "(plus (times y y) x -2)"), "y", "2").Status);

    [Fact]
    public void Linear_rules_are_solved_together_even_where_a_pivot_is_zero() => Run(
        Model("u=0 v=0 w=0", "(plus u v w -6)", "(plus u v (times -1 w))", "(plus (times (minus x 3) u) v -2)"),
        "u,v,w",
        "2").Gives(1, 2, 3);

    [Fact]
    public void Nonlinear_rules_are_solved_together() => Run(
        Model("u=2 v=0.5", "(minus (times u v) x)", "(minus (plus (times u u) (times v v)) (plus (times 7 x) 1))"),
        "u,v",
        "3").Gives((Sqrt(37) + Sqrt(21)) / 2, (Sqrt(37) - Sqrt(21)) / 2);

    [Fact]
    public void A_rule_gives_way_to_one_that_has_no_other_unknown() =>
        Run(Model("u=0 v=0", "(minus u v)", "(minus (times 2 u) x)"), "u,v", "2").Gives(1.5, 1.5);

    [Fact]
    public void The_unknown_is_found_behind_laws_and_functions_and_follows_events() => Run(
        Document(
            List("FunctionDefinitions", Function("f", "a", "(plus a (power a 3))")),
            List("Compartments", "<compartment id='c' size='1'/>"),
            Concentrations("A:c=0"),
            Parameters("y=0 load=2"),
            List("Rules", Algebraic("(minus J load)")),
            List("Reactions", Reaction("J", "", "A", "(@f y)")),
            List("Events", Event("(geq time 1)", "load=1010"))),
        "y,A",
        "0.5,2").Gives(1, 1, 10, 1012);

    [Fact]
    public void A_compartment_that_a_rule_determines_dilutes_its_species() => Run(
        Document(
            List("Compartments", "<compartment id='c' constant='false'/>"),
            Concentrations("A:c=6"),
            List("Rules", Algebraic("(minus c (plus 2 time))"))),
        "c,A",
        "1").Gives(3, 4);

    [Theory]
    [InlineData("u=0 v=0", "(plus u v x)", "could determine")]
    [InlineData("u=0", "(minus x 1)", "index above 1")]
    [InlineData("u=1", "(plus (times u u) x)", "No single solution")]
    [InlineData("u=1", "(plus u (delay u 1) x)", "through a delay")]
    public void What_has_no_single_solution_is_refused(string unknowns, string residual, string phrase) =>
        Import(Model(unknowns, residual)).AssertFails(1, phrase);

    private static string Model(string unknowns, params string[] residuals) => Document(
        Parameters($"x=1 {unknowns}"), List("Rules", [Rule("rate", "x", "1"), .. residuals.Select(Algebraic)]));
}
