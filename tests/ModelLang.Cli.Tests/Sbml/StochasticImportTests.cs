using System.Text.Json;
using ModelLang.Tests;
using static System.Math;
using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>Molecules that move on their own are binomial. The compartments c and d have the sizes 10 and 4.</summary>
public class StochasticImportTests
{
    private const string Reversible = "reversible='true'";

    private static readonly string[] Chance = ["--stochastic", "--runs", "3000", "--json"];

    [Theory]
    [InlineData("k=1", 200, 10)]
    [InlineData("A=5", 50, 10)]
    [InlineData("c=2", 40, 2)]
    public void A_jump_moves_one_molecule_of_a_concentration(string set, int molecules, double size) => IsBinomial(
        Run(Model("A:c=20", Reaction("J", "A", "", "(times c k A)")), "A", "1", [.. Chance, "--set", set]),
        "A",
        molecules,
        Exp(-1),
        size);

    [Fact]
    public void A_molecule_that_leaves_one_compartment_arrives_in_the_other()
    {
        Outcome run = Ask("run", Model("A:c=20 B:d=0", Reaction("J", "A", "B", "(times c k A)")), "--stochastic");
        Assert.Equal("t,A,B", run.Lines[0]);
        Assert.All(run.Rows, row => Close.To(200, (10 * row[1]) + (4 * row[2]), 1e-12));
    }

    [Theory]
    [InlineData("(times c (minus (times 3 A) B))")]
    [InlineData("(plus (times -1 c B) (times 3 c A))")]
    [InlineData("(divide (times c 9 (minus A (divide B 3))) (plus 1 A B))")]
    [InlineData("(times c (@net A B))")]
    public void Both_directions_of_a_reversible_reaction_jump(string law) => IsBinomial(
        Run(Model("A:c=4 B:c=0", Reaction("J", "A", "B", law, Reversible)), "B", "6", Chance), "B", 40, 0.75, 10);

    [Fact]
    public void A_minus_that_is_no_backward_rate_is_left_alone() => IsBinomial(
        Run(Model("A:c=4 B:c=0", Reaction("J", "A", "B", "(times c A (minus 3 k))", Reversible)), "A", "0.5", Chance),
        "A",
        40,
        Exp(-1),
        10);

    [Fact]
    public void A_difference_that_is_not_two_reactions_is_refused_only_for_a_stochastic_run()
    {
        string model = Model("A:c=1", Reaction("J", "", "A", "(times c A (minus 2 A))", Reversible));
        Run(model, "A", "1").Gives(2 / (1 + Exp(-2)));
        Run(model, "A", "1", Chance).AssertFails(1, "ML4805", "two flows");
    }

    [Fact]
    public void An_event_sets_a_concentration() => IsBinomial(
        Run(
            Model("A:c=0", Reaction("J", "A", "", "(times c k A)"), Event("(geq time k)", "A=(plus A 3)")),
            "A",
            "2",
            Chance),
        "A",
        30,
        Exp(-1),
        10);

    [Fact]
    public void A_stoichiometry_with_an_id_is_the_size_of_the_jump()
    {
        string model = Model("A:c=4 B:c=0", Reaction("J", "A", "B", "(times c k A)"))
            .Replace("species='B' stoichiometry='1'", "id='n' species='B' stoichiometry='2'", StringComparison.Ordinal);
        IsBinomial(Run(model, "B", "1", [.. Chance, "--set", "n=5"]), "B", 40, 1 - Exp(-1), 10 / 5.0);
        Run(model, "B", "1", [.. Chance, "--set", "n=0.5"]).AssertFails(1, "ML4805", "whole number");
    }

    [Fact]
    public void A_sweep_varies_and_measures_concentrations()
    {
        double[][] rows = Ask(
            "sweep",
            Model("A:c=20", Reaction("J", "A", "", "(times c k A)")),
            ["--stochastic", "--runs", "2000", "--to", "1", "--vary", "A=1,4", "--measure", "final(A)"]).Rows;
        Assert.Equal(2, rows.Length);
        Assert.All(rows, row => Close.To(Sqrt(row[0] * (E - 1) / 10) / E, row[2], 0.06));
    }

    private static void IsBinomial(Outcome runs, string column, int molecules, double chance, double size)
    {
        JsonElement json = runs.Json;
        Close.To(molecules * chance / size, json.GetProperty("mean").GetProperty(column)[0].GetDouble(), 0.02);
        Close.To(
            Sqrt(molecules * chance * (1 - chance)) / size,
            json.GetProperty("sd").GetProperty(column)[0].GetDouble(),
            0.05);
    }

    private static string Model(string species, string reaction, params string[] events) => Document(
        List("FunctionDefinitions", Function("net", "a b", "(minus (times 3 a) b)")),
        List("Compartments", "<compartment id='c' size='10'/>", "<compartment id='d' size='4'/>"),
        Concentrations(species),
        Parameters("k=1"),
        List("Reactions", reaction),
        List("Events", events));
}
