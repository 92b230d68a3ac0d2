using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests.Sbml;

public class ExportTests
{
    public static TheoryData<string> Samples { get; } = [.. Directory
        .GetFiles(Repository.PathOf("samples"), "*.model", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
        .Where(path =>
            !path.Contains("/bin/", StringComparison.Ordinal) && !path.Contains("/obj/", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)];

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_sample_comes_back_with_the_same_trajectory(string sample)
    {
        using var folder = new ScratchFolder();
        string path = Repository.PathOf(sample);
        if (Tool.Run("export", path) is { Status: not 0 } refused)
        {
            refused.AssertFails(1, "ML6005", "integral");
            return;
        }

        AssertRoundTrip(folder, path);
    }

    [Theory]
    [InlineData("state x = 1; x' = -x; at 0 : x = 5; at -1 : x = 9; at 2 : x = x + 1; at 2 : x = 2*x; when x < 1 : "
        + "x = 3")]
    [InlineData("state x = 0; every 0.1 from 1999.95 : x = x + t; simulate from 2000 to 2003 step 0.25")]
    [InlineData("state x = 1; history x = cos(t) + 1; x' = -x(t - 1) + sign(mod(t, 3) - 1) + (x > 0)")]
    [InlineData("state β′ = 1, β = 0, beta = 2; parameter N₀ = initial(beta); β'' = -β; beta' = initial(β') - N₀")]
    [InlineData("state E = 9, I = 1, R = 0; E -> I after erlang(3, 2); I -> R after fixed(1.25); E, I -> : "
        + "per_capita(0.1)")]
    [InlineData("S(0) = 9 - x(0), x(0) = 1, x'(0) = 0; dS/dt = -S(t) / S(0); d²x/dt² = -x")]
    [InlineData("state x = 1; x(t+1) = x(t-1) + t; at 3 : x = 0; when x > 20 : x = 1")]
    [InlineData("period 4; state x = 0; x' = series(\"d.csv\", \"r\", spline, repeat) + series(\"d.csv\", \"r\", step, "
        + "repeat)")]
    public void A_form_comes_back_with_the_same_trajectory(string model)
    {
        using var folder = new ScratchFolder();
        folder.Write("d.csv", "t,r\n0,1\n1,5\n2.5,2");
        string span = model.Contains("simulate", StringComparison.Ordinal) ? "" : "\nsimulate to 10 step 1";
        AssertRoundTrip(folder, folder.Write("m.model", model.Replace(';', '\n') + span));
    }

    [Fact]
    public void Set_values_are_exported_and_formulas_stay_formulas()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("m.model", "parameter a = 1, b = 2*a # <b> & \u0001co\nstate x = b\nx' = 0");
        string back = Xml.Import(Tool.Run("export", path, "--set", "a=4").Out).Out;
        Assert.All(
            ["a = 4", "b = 2 * a", "x = b", "<b> & co"], text => Assert.Contains(text, back, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("state x = 1\nx' = integral(x(s) for s in t - 1..t)", "(2,1): error ML6005")]
    [InlineData("state x[1..3000000] = 1\nx' = -x", "too large")]
    public void What_SBML_cannot_express_is_refused(string model, string phrase)
    {
        using var folder = new ScratchFolder();
        Tool.Run("export", folder.Write("m.model", model), "--format", "sbml").AssertFails(1, phrase);
    }

    [Theory]
    [InlineData("A -> B : k * A * B / (A + B); B -> : (1 - k) * B^2", "false false")]
    [InlineData("let net = A - B; A -> B : k * net", "true")]
    [InlineData("A -> B : k * A * (1 - B)", "true")]
    [InlineData("A -> B : (1 + k * cos(t)) * A; B -> A : sin(t) * B", "true true")]
    [InlineData("A -> B : (1 + k * cos(t)) * A; B -> A : max(0, B - 1)", "false false")]
    [InlineData("parameter m = -1; A -> B : m * A", "true")]
    [InlineData("A -> : k; -> B : A", "false true")]
    [InlineData("A -> B : k * A; at 1 : A = A - 5", "true")]
    [InlineData("state v = 1; v' = -1; A + B -> : v * A * B", "true")]
    [InlineData("state u[1..2] = 1; let f[i in 1..2] = u[i] * sum(u); u -> A + B : f", "false false")]
    public void Only_a_rate_that_cannot_be_negative_is_irreversible(string flows, string expected)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("m.model", $"parameter k = 0.5;state A = 1, B = 2;{flows}".Replace(';', '\n'));
        var sbml = XElement.Parse(Tool.Run("export", path).Out);
        Assert.Equal(expected.Split(' '), sbml.Descendants().Attributes("reversible").Select(one => one.Value));
    }

    [Fact]
    public void Another_format_is_wrong_usage() =>
        Tool.Run("export", "m.model", "--format", "cellml").AssertFails(2, "sbml");

    private static void AssertRoundTrip(ScratchFolder folder, string model)
    {
        string sbml = folder.PathOf("m.xml"), back = folder.PathOf("back.model");
        Tool.Run("export", model, "--out", sbml).AssertFails(0);
        Tool.Run("import", sbml, "--out", back).AssertFails(0);
        var ids = XElement.Load(sbml).Descendants().Where(element => element.Name.LocalName is "species" or "parameter")
            .ToDictionary(
                one => (one.Attribute("name") ?? one.Attribute("id"))!.Value, one => one.Attribute("id")!.Value);

        // Ahead of a wave, values are little but rounding, and agree only if the steps do. Arrays come back as
        // single states, for which the default absolute tolerance and the stiff method's Jacobian differ.
        string[] flags = ["--rtol", "1e-9", "--atol", "1e-15", "--solver", "explicit", "--json"];
        JsonElement before = Tool.Run(["run", model, .. flags]).Json;
        string times = string.Join(
            ',', Numbers(before.GetProperty("t")).Select(time => time.ToString(CultureInfo.InvariantCulture)));
        JsonElement after = Tool.Run(["run", back, "--times", times, .. flags]).Json.GetProperty("values");
        foreach (JsonProperty column in before.GetProperty("values").EnumerateObject())
        {
            double[] expected = Numbers(column.Value), actual = Numbers(after.GetProperty(ids[column.Name]));
            double size = expected.Max(Math.Abs);
            Assert.Equal(expected.Length, actual.Length);
            Assert.All(expected.Zip(actual), pair => Close.To(pair.First, pair.Second, 0, 1e-6 * size));
        }
    }

    private static double[] Numbers(JsonElement list) =>
        [.. list.EnumerateArray().Select(number => number.GetDouble())];
}
