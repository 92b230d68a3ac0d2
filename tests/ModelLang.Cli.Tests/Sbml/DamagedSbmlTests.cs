using System.Text;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Sbml.Importing;
using ModelLang.Tests;
using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

public class DamagedSbmlTests
{
    private static readonly string[] Scraps =
    [
        "", " ", "0", "-1", "2", "0.5", "1e999", "NaN", "INF", "true", "false", "t", "if", "exp", "a b", "x\ny", "x'",
        "#", "S", "P", "c", "k", "x", "f", "r", "n", "rational", "e-notation", "integer",
    ];

    private static readonly string[] Tags =
    [
        "root", "log", "factorial", "xor", "not", "lt", "rem", "quotient", "max", "minus", "sep", "degree", "lambda",
        "semantics", "true", "algebraicRule",
    ];

    private static readonly string Whole = Document(
        List("FunctionDefinitions",
            $"<functionDefinition id='f'>{Math("<lambda><bvar>u</bvar>(power u 2)</lambda>")}</functionDefinition>"),
        List("Compartments", "<compartment id='c' size='2' spatialDimensions='3' constant='false'/>"),
        List(
            "Species",
            "<species id='S' name='food' compartment='c' initialConcentration='3' "
            + "hasOnlySubstanceUnits='false' boundaryCondition='false' constant='false'/>",
            "<species id='P' compartment='c' initialAmount='1' hasOnlySubstanceUnits='true' conversionFactor='m1'/>"),
        Parameters("k=1 x=2 y=0 z=0 m1=2"),
        Initial("k", "(plus S <cn type='rational'>1<sep/>3</cn>)"),
        List(
            "Rules",
            Rule("rate", "c", "(divide (delay x 1) 9)"),
            Rule("assignment", "y",
                "<piecewise><piece>(rateOf S)(gt time 1)</piece><otherwise>(@f r)</otherwise></piecewise>")),
        List(
            "Reactions",
            "<reaction id='r' fast='false'>"
            + List("Reactants", "<speciesReference id='n' species='S' stoichiometry='2' constant='true'/>")
            + List("Products", "<speciesReference species='P' stoichiometry='1'/>")
            + $"<kineticLaw>{Math("(times k S c)")}"
            + List("LocalParameters", "<localParameter id='k' value='3'/>") + "</kineticLaw></reaction>"),
        List("Events", Event("(geq time 2)", "x=(plus x 1),S=1"), Event("(lt S 1)", "z=P", delay: "1")));

    [Fact]
    public void The_file_is_sound_before_it_is_damaged() =>
        Assert.Contains("state", Convert(Encoding.UTF8.GetBytes(Whole)), StringComparison.Ordinal);

    [Fact]
    public void Damaged_bytes_give_a_model_or_a_placed_error() =>
        Check(100, random => Encoding.Latin1.GetString(random.Damage(Encoding.Latin1.GetBytes(Whole))));

    [Fact]
    public void So_do_elements_and_values_in_the_wrong_place() => Check(200, random =>
    {
        var root = XElement.Parse(random.Next(4) == 0 ? Whole.Replace("level='3'", "level='2'") : Whole);
        for (int slips = random.Next(1, 4); slips > 0 && root.HasElements; slips--)
        {
            XElement[] all = [.. root.Descendants()];
            Spoil(random, random.Pick(all), random.Pick(all));
        }

        return root.ToString(SaveOptions.DisableFormatting);
    });

    private static void Spoil(Random random, XElement element, XElement other)
    {
        XAttribute[] attributes = [.. element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration)];
        switch (random.Next(9))
        {
            case 0:
                element.Remove();
                break;
            case 1:
                element.AddAfterSelf(new XElement(random.Pick(element, other)));
                break;
            case 2:
                element.ReplaceWith(new XElement(other));
                break;
            case 3:
                element.Name = element.Name.Namespace + random.Pick(other.Name.LocalName, random.Pick(Tags));
                break;
            case var kind when attributes.Length > 0:
                element.SetAttributeValue(random.Pick(attributes).Name, kind == 4 ? null : random.Pick(Scraps));
                break;
            default:
                element.Value = random.Pick(Scraps);
                break;
        }
    }

    private static string Convert(byte[] bytes) => SbmlImporter.Import("in.xml", bytes).Text;

    private static void Check(int count, Func<Random, string> file) => Fuzz.Run(count, file, text =>
    {
        try
        {
            Assert.NotEmpty(Convert(Encoding.Latin1.GetBytes(text)));
        }
        catch (ModelException refusal)
        {
            Assert.All(refusal.Diagnostics, one =>
                Assert.Matches(@"^in\.xml\(\d+,\d+\): \w+ ML6", DiagnosticFormatter.Format(one)));
        }
    });
}
