using System.Globalization;
using System.Text.RegularExpressions;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>Builds small SBML files. Formulas are in prefix form, such as <c>(times k (plus S 1))</c>.</summary>
internal static partial class Xml
{
    private const string Symbols = "http://www.sbml.org/sbml/symbols/";

    public static string Document(params string[] lists) =>
        "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' "
        + $"level='3' version='2'>\n<model id='m'>\n{string.Join('\n', lists)}\n</model></sbml>";

    public static string List(string name, params string[] items) =>
        $"<listOf{name}>{string.Concat(items)}</listOf{name}>";

    /// <summary>From <c>a=1 b=2</c>.</summary>
    public static string Parameters(string values) => List("Parameters", [.. values.Split(' ')
        .Select(pair => $"<parameter id='{pair.Split('=')[0]}' value='{pair.Split('=')[1]}' constant='false'/>")]);

    public static string Math(string formula) => "<math xmlns='http://www.w3.org/1998/Math/MathML'>"
        + Token().Replace(formula, token => token.Value switch
        {
            ")" => "</apply>",
            "time" => $"<csymbol definitionURL='{Symbols}time'/>",
            "(delay" or "(rateOf" => $"<apply><csymbol definitionURL='{Symbols}{token.Value[1..]}'/>",
            ['(', '@', .. var function] => $"<apply><ci>{function}</ci>",
            ['(', .. var operation] => $"<apply><{operation}/>",
            ['<', ..] => token.Value,
            var word =>
                double.TryParse(word, CultureInfo.InvariantCulture, out _) ? $"<cn>{word}</cn>" : $"<ci>{word}</ci>",
        }) + "</math>";

    public static string Rule(string kind, string variable, string formula) =>
        $"<{kind}Rule variable='{variable}'>{Math(formula)}</{kind}Rule>";

    public static string Algebraic(string formula) => $"<algebraicRule>{Math(formula)}</algebraicRule>";

    public static string Function(string id, string arguments, string body, string annotation = "") =>
        $"<functionDefinition id='{id}'><annotation>{annotation}</annotation>"
        + Math($"<lambda>{string.Concat(arguments.Split(' ').Select(name => $"<bvar> {name} </bvar>"))}{body}</lambda>")
        + "</functionDefinition>";

    /// <summary>Each side is ids parted by spaces.</summary>
    public static string Reaction(string id, string from, string to, string law, string more = "reversible='false'")
    {
        return $"<reaction id='{id}' {more}>{Side("Reactants", from)}{Side("Products", to)}"
            + $"<kineticLaw>{Math(law)}</kineticLaw></reaction>";

        static string Side(string name, string ids) => List(name, [.. ids.Split(' ').Where(one => one != "")
            .Select(one => $"<speciesReference species='{one}' stoichiometry='1'/>")]);
    }

    /// <summary>From <c>A:cell=1 B:cell=2</c>, which are concentrations.</summary>
    public static string Concentrations(string values) => List("Species", [.. values.Split(' ')
        .Select(one => one.Split(':', '='))
        .Select(one => $"<species id='{one[0]}' compartment='{one[1]}' initialConcentration='{one[2]}'/>")]);

    public static string Initial(string symbol, string formula) =>
        List("InitialAssignments", $"<initialAssignment symbol='{symbol}'>{Math(formula)}</initialAssignment>");

    /// <summary>Assignments are <c>x=formula</c>, parted by commas.</summary>
    public static string Event(
        string trigger,
        string assignments,
        string? delay = null,
        string? priority = null,
        bool initialValue = true,
        bool persistent = true,
        bool early = true) =>
        $"<event useValuesFromTriggerTime='{Flag(early)}'>"
        + $"<trigger initialValue='{Flag(initialValue)}' persistent='{Flag(persistent)}'>{Math(trigger)}</trigger>"
        + (priority is null ? "" : $"<priority>{Math(priority)}</priority>")
        + (delay is null ? "" : $"<delay>{Math(delay)}</delay>")
        + List("EventAssignments", [.. assignments.Split(',').Select(one => one.Split('='))
            .Select(sides => $"<eventAssignment variable='{sides[0]}'>{Math(sides[1])}</eventAssignment>")])
        + "</event>";

    public static Outcome Import(string document)
    {
        using var folder = new ScratchFolder();
        return Tool.Run("import", folder.Write("in.xml", document));
    }

    /// <summary>Imports and runs.</summary>
    public static Outcome Run(string document, string columns, string times, params string[] flags) =>
        Ask("run", document, ["--columns", columns, "--times", times, .. flags]);

    /// <summary>Imports, and gives the model to a command.</summary>
    public static Outcome Ask(string command, string document, params string[] flags)
    {
        Outcome imported = Import(document);
        Assert.True(imported.Status == 0, imported.Error);
        using var folder = new ScratchFolder();
        return Tool.Run([command, folder.Write("m.model", imported.Out), .. flags]);
    }

    /// <summary>Asserts the values row after row, without the times.</summary>
    public static void Gives(this Outcome run, params double[] expected)
    {
        Assert.True(run.Status == 0, run.Error);
        double[] actual = [.. run.Rows.SelectMany(row => row.Skip(1))];
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Close.To(pair.First, pair.Second, 1e-6, 1e-9));
    }

    private static string Flag(bool value) => value ? "true" : "false";

    [GeneratedRegex(@"<cn [^>]*>.*?</cn>|<[^>]*>|\(?[^\s()<]+|\)")]
    private static partial Regex Token();
}
