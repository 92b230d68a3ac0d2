using ModelLang.Tests;
using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

public class ImportTests
{
    private const string Cell = "<listOfCompartments><compartment id='c' size='2'/><compartment id='d' size='4'/>"
        + "</listOfCompartments>";

    [Fact]
    public void A_reaction_becomes_a_flow_and_notes_become_comments()
    {
        Outcome imported = Import(Document(
            "<notes><p>A first line.&#10;state hidden = 1</p><p>A second.</p></notes>",
            List("Compartments", "<compartment id='c' size='2'/>"),
            List("Species", Species("A", "c", "initialConcentration='3' name='the&#13;substrate'"), Species("B", "c")),
            OneReaction("A", "B' stoichiometry='2", "(times c k A)", "<localParameter id='k' value='0.5'/>")));
        Assert.Equal(
            [
                "# A first line. state hidden = 1", "# A second.", "model m", "# Compartments", "parameter c = 2",
                "# Species", "state A = 3  # the substrate", "state B = 0", "# Reactions",
                "parameter J_k = 0.5  # k in J", "let J = c * J_k * A", "A -> 2 B : per_volume(J, c)",
            ],
            imported.Lines);
    }

    [Fact]
    public void Amounts_are_conserved_between_compartments_and_scaled_by_conversion_factors() => Run(
        Document(
            Cell,
            List(
                "Species",
                Species("A", "c", "initialAmount='6'"),
                Species("B", "d", "initialAmount='0' conversionFactor='f'")),
            Parameters("f=10 k=99"),
            OneReaction("A", "B", "k", "<localParameter id='k' value='1'/>")),
        "A,B",
        "2").Gives((6 - 2) / 2.0, 10 * 2 / 4.0);

    [Fact]
    public void A_growing_compartment_dilutes_even_a_boundary_species() => Run(
        Document(
            Cell,
            List("Species", Species("A", "c", "initialConcentration='3' boundaryCondition='true'"), Species("B", "c")),
            List("Rules", Rule("rate", "c", "1"), Rule("assignment", "d", "(rateOf B)")),
            OneReaction("A", "B", "1")),
        "A,B,d",
        "2").Gives(6 / 4.0, 2 / 4.0, 2 / 16.0);

    [Fact]
    public void Level_2_has_its_own_defaults_and_stoichiometry_formulas() => Run(
        Document(
            Cell,
            List("Species", Species("A", "c"), Species("B", "c")),
            "<listOfReactions><reaction id='J'><listOfProducts><speciesReference species='A'/><speciesReference "
            + $"species='B'><stoichiometryMath>{Xml.Math("time")}</stoichiometryMath></speciesReference>"
            + "</listOfProducts>"
            + $"<kineticLaw>{Xml.Math("k")}{Parameters("k=2")}</kineticLaw></reaction></listOfReactions>")
            .Replace("level3/version2/core' level='3'", "level2/version4' level='2'", StringComparison.Ordinal),
        "A,B",
        "4").Gives(4, 8);

    [Fact]
    public void MathML_keeps_its_meaning()
    {
        (string Formula, double Value)[] cases =
        [
            ("(minus 1 (minus 2 (minus x)))", 1 - (2 - -3.0)),
            ("(divide 12 (times x 2))", 2),
            ("(power (minus x) 2)", 9),
            ("(power (power 2 x) 2)", 64),
            ("(plus (times) (plus) (and) (or x))", 3),
            ("(root <degree> x </degree> 8)", 2),
            ("(plus (log 100) (log <logbase> 2 </logbase> 8))", 5),
            ("(plus (quotient -7 2) (times 10 (rem -7 x)))", -13),
            ("(plus (lt 1 2 x) (lt 1 x 2) (xor x 1 1) (xor x 2) (implies 0 0))", 3),
            ("(times (sec x) (coth x))", 1 / System.Math.Cos(3) / System.Math.Tanh(3)),
            ("(plus (arccot x) (arccsch x) (factorial x))", System.Math.Atan(1 / 3.0) + System.Math.Asinh(1 / 3.0) + 6),
            ("(divide <cn type='e-notation'>2<sep/>3</cn> <cn type='rational'>1<sep/>4</cn>)", 8000),
            ("(times 2 <piecewise><piece> 1 (gt x 5) </piece><otherwise> 7 </otherwise></piecewise>)", 14),
            ("(@f 1 x)", -2),
        ];
        string[] names = [.. cases.Select((_, i) => $"y{i}")];
        string document = Document(
            List("FunctionDefinitions", "<functionDefinition id='f'>"
                + Xml.Math("<lambda><bvar> x </bvar><bvar> t </bvar> (minus x t) </lambda>") + "</functionDefinition>"),
            Parameters("x=3 " + string.Join(' ', names.Select(name => name + "=0"))),
            List("Rules", [.. names.Zip(cases, (name, one) => Rule("assignment", name, one.Formula))]));
        Run(document, string.Join(',', names), "0").Gives([.. cases.Select(one => one.Value)]);
    }

    [Fact]
    public void Many_pieces_do_not_nest_too_deeply()
    {
        string pieces = string.Concat(Enumerable.Range(1, 600).Select(i => $"<piece> {i} (lt x {i}) </piece>"));
        Run(Document(Parameters("x=432.5 y=0"), Initial("y", $"<piecewise>{pieces}</piecewise>")), "y", "0").Gives(433);
    }

    [Fact]
    public void Ids_keep_their_names_unless_they_are_reserved_or_hide_a_needed_function() => Run(
        Document(
            Parameters("t=2 if=3 pi=5 exp=7 sin=11 time=0"),
            List("Rules", Rule("rate", "time", "(times t if pi exp sin (exp 0) (divide <pi/> <pi/>))"))),
        "t_,if_,pi,exp_,sin,time",
        "1").Gives(2, 3, 5, 7, 11, 2310);

    [Fact]
    public void A_delay_sees_the_initial_assignment_before_the_start() => Run(
        Document(
            Parameters("x=0 y=0 z=0"),
            Initial("x", "(times 3 time)"),
            List("Rules", Rule("rate", "x", "1"), Rule("assignment", "y", "(delay (plus x time) 2)"))),
        "y",
        "1,5").Gives(-3 - 1, 3 + 3);

    [Fact]
    public void A_rate_is_zero_before_the_start() => Run(
        Document(
            Parameters("x=1 y=0"),
            List("Rules", Rule("rate", "x", "x"), Rule("assignment", "y", "(delay (rateOf x) 2)"))),
        "y",
        "1,2,3").Gives(0, 1, System.Math.E);

    [Theory]
    [InlineData("Rules", "\n<algebraicRule><math><cn>1</cn></math></algebraicRule>", "(5,2): error ML6003", "unknown")]
    [InlineData("Rules", "<rateRule variable='y'><math><cn>1</cn></math></rateRule>", "ML6002", "'y'")]
    [InlineData("Rules", "<rateRule variable='x'><math><diff/></math></rateRule>", "ML6002", "<diff>")]
    [InlineData("Rules", "<assignmentRule variable='x'><math><ci>x</ci></math></assignmentRule>", "(3,20)", "itself")]
    [InlineData("Compartments", "<compartment id='x'/>", "ML6002", "twice")]
    [InlineData("Compartments", "<compartment id='a = 1'/>", "ML6002", "ASCII")]
    [InlineData("Rules", "<unclosed>", "ML6001", "well-formed")]
    public void What_cannot_be_imported_is_refused(string list, string item, string place, string phrase) =>
        Import(Document(Parameters("x=1"), List(list, item))).AssertFails(1, place, phrase);

    [Theory]
    [InlineData("comp", "true", "<p:submodel/>", 1)]
    [InlineData("comp", "false", "<p:submodel/>", 1)]
    [InlineData("comp", "true", "<p:listOfPorts><p:port/></p:listOfPorts>", 0)]
    [InlineData("distrib", "true", "<p:listOfUncertainties/>", 0)]
    [InlineData("fbc", "false", "<p:listOfGeneProducts/>", 0)]
    [InlineData("fbc", "false", "<p:objective/><listOfReactions><reaction id='J'/></listOfReactions>", 1)]
    [InlineData("qual", "false", "<p:listOfTransitions/>", 1)]
    [InlineData("layout", "false", "<p:things/>", 0)]
    [InlineData("future", "false", "<p:things/>", 0)]
    [InlineData("future", "true", "<p:things/>", 1)]
    public void Packages_are_refused_if_they_change_the_mathematics(
        string package, string required, string content, int status)
    {
        string declared =
            $"<sbml xmlns:p='http://www.sbml.org/sbml/level3/version1/{package}/version1' p:required='{required}'";
        Outcome outcome =
            Import(Document(Parameters("x=1"), content).Replace("<sbml", declared, StringComparison.Ordinal));
        outcome.AssertFails(status, status == 0 ? [] : ["(4,2): error ML6003", $"'{package}'"]);
    }

    [Fact]
    public void An_apply_around_a_value_is_a_pair_of_brackets() => Run(
        Document(Parameters("x=3 y=0"), Initial("y", "(times <apply> (plus x 1) </apply> <apply> x </apply> "
            + "<apply><apply> 2 </apply></apply>)")),
        "y",
        "0").Gives(24);

    [Fact]
    public void An_import_runs_without_warnings_and_keeps_what_nothing_uses()
    {
        Outcome run = Run(
            Document(
                Cell,
                List("Species", Species("A", "c", "initialAmount='9' hasOnlySubstanceUnits='true'"),
                    Species("B", "c", "initialAmount='0' hasOnlySubstanceUnits='true'")),
                Parameters("k=2 idle=7 " + string.Join(' ', Enumerable.Range(1, 120).Select(i => $"spare{i}=0"))),
                List("Reactions", Reaction("J", "A", "B", "k"))),
            "B,d,idle",
            "1",
            "--set",
            "idle=8");
        run.Gives(2, 4, 8);
        Assert.Empty(run.Error);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("<!doctype html><html><p>Not found<br></html>", "web page")]
    [InlineData("<?xml version='1.0'?><!-- saved -->\n<HTML><body>", "web page")]
    [InlineData("<model xmlns='http://www.cellml.org/cellml/1.1#'/>", "CellML")]
    [InlineData("<sedML><listOfModels/></sedML>", "SED-ML")]
    [InlineData("PK\u0003\u0004", "COMBINE")]
    [InlineData(" {\"reactions\": []}", "JSON")]
    [InlineData("state x = 1", "plain text")]
    [InlineData("<svg/>", "<svg>")]
    public void A_file_that_is_not_SBML_is_named(string text, string phrase) =>
        Import(text).AssertFails(1, "ML6001", phrase);

    [Fact]
    public void A_missing_value_is_an_error_where_it_matters() => Import(Document(
            List("Parameters", "<parameter id='k'/><parameter id='idle'/><parameter id='x' value='1'/>"),
            List("Rules", Rule("rate", "x", "k"))))
        .AssertFails(1, "'k' has no initial value");

    [Fact]
    public void Entities_and_deep_nesting_are_refused()
    {
        using var folder = new ScratchFolder();
        string entity =
            $"<!DOCTYPE sbml [<!ENTITY e SYSTEM '{new Uri(folder.Write("note.txt", "private")).AbsoluteUri}'>]>";
        Outcome outcome = Import(entity + Document("<notes>&e;</notes>", Parameters("x=1")));
        outcome.AssertFails(1, "ML6001", "DTD");
        Assert.DoesNotContain("private", outcome.Out + outcome.Error, StringComparison.Ordinal);
        Import(Document(string.Concat(Enumerable.Repeat("<a>", 100_000)))).AssertFails(1, "ML6001", "nested");
    }

    [Fact]
    public void The_source_is_never_overwritten()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("in.xml", Document(Parameters("x=1")));
        Tool.Run("import", path, "--out", path).AssertFails(2, "overwrite");
    }

    private static string Species(string id, string compartment, string more = "initialConcentration='0'") =>
        $"<species id='{id}' compartment='{compartment}' {more}/>";

    private static string OneReaction(string from, string to, string law, string locals = "") => List(
        "Reactions",
        "<reaction id='J'>",
        List("Reactants", $"<speciesReference species='{from}' stoichiometry='1'/>"),
        List("Products", $"<speciesReference species='{to}'/>"),
        $"<kineticLaw>{Xml.Math(law)}{List("LocalParameters", locals)}</kineticLaw></reaction>");
}
