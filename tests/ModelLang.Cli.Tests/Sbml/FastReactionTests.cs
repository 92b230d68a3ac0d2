using ModelLang.Tests;
using static System.Math;
using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>The compartments c and d have the sizes 1 and 2.</summary>
public class FastReactionTests
{
    private const string Fast = "fast='true'";

    private static readonly string Exchange = Reaction("F", "A", "B", "(minus (times 3 A) B)", Fast);

    [Fact]
    public void An_equilibrium_holds_from_the_start_and_keeps_its_digits_as_it_drains()
    {
        // A third of the concentration and half the volume leave A with a seventh of the amount.
        Outcome run = Run(Model("A:c=7 B:d=0", Exchange, Reaction("J", "B", "", "(times 7 B)")), "A,B", "0,1,20");
        Assert.Empty(run.Error);
        Assert.All(run.Rows, row => Close.To(Exp(-3 * row[0]), row[1], 1e-5));
        Assert.All(run.Rows, row => Close.To(3 * row[1], row[2], 1e-9));
    }

    [Fact]
    public void A_fast_reaction_in_one_direction_passes_on_all_that_arrives() => Run(
        Model("A:c=1 B:c=0", Reaction("J", "", "A", "2"), Reaction("F", "A", "B", "(times 5 A)", Fast)),
        "A,B",
        "0,3").Gives(0, 1, 0, 7);

    [Fact]
    public void Binding_takes_the_root_with_no_negative_amount() => Run(
        Model(
            "A:c=2 B:c=2 C:c=0",
            Reaction("F", "A B", "C", "(minus (times A B) C)", Fast),
            Reaction("J", "", "A B", "1")),
        "A,C",
        "0,10").Gives(1, 1, 3, 9);

    [Fact]
    public void The_scarcer_reactant_may_change() => Run(
        Model("A:c=0 B:c=2 C:c=0", Reaction("F", "A B", "C", "(times A B)", Fast), Reaction("J", "", "A", "1")),
        "A,B,C",
        "1,5").Gives(0, 1, 1, 3, 0, 2);

    [Fact]
    public void Initial_assignments_come_before_the_equilibrium() =>
        Run(Model("A:c=4 B:c=0", Exchange).Replace("</model>", Initial("k", "A") + "</model>"), "A,k", "0").Gives(1, 4);

    [Fact]
    public void A_stochastic_run_is_refused() =>
        Ask("run", Model("A:c=4 B:c=0", Exchange), "--stochastic").AssertFails(1, "ML4801");

    [Theory]
    [InlineData("k", "", "stable equilibrium")]
    [InlineData("B", "", "stable equilibrium")]
    [InlineData("A", "B", "cycle")]
    public void What_has_no_single_equilibrium_is_refused(string law, string back, string phrase) => Import(Model(
            "A:c=1 B:c=1", Reaction("F", "A", "B", law, Fast), back == "" ? "" : Reaction("G", "B", "A", back, Fast)))
        .AssertFails(1, "ML6003", phrase);

    private static string Model(string species, params string[] reactions) => Document(
        List("Compartments", "<compartment id='c' size='1'/>", "<compartment id='d' size='2'/>"),
        Concentrations(species),
        Parameters("k=1"),
        List("Reactions", reactions));
}
