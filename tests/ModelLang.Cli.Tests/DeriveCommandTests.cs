using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class DeriveCommandTests : IDisposable
{
    private const string Sis = """
        model Sis_50
        parameter beta = 2, gamma = 1, mu = 0.1
        state S = 9, I = 1
        infected I
        let force = beta*I
        S -> I : force*S
        I -> S : gamma*I
        I -> S : mu*I
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Text_has_the_equations_the_totals_and_the_split() => Assert.Superset(
        new HashSet<string>
        {
            "  I' = force*S - gamma*I - mu*I", "  force = beta*I", "  S + I", "  J[I, S] = force",
            "  V[I, I] = gamma + mu",
        },
        Derive(Sis).Lines.ToHashSet());

    [Fact]
    public void Json_writes_lets_out()
    {
        JsonElement json = Derive(Sis, "--json").Json;
        Assert.Equal("""["S","I"]""", json.GetProperty("states").GetRawText());
        Assert.Equal("beta*I*S - gamma*I - mu*I", json.GetProperty("equations").GetProperty("I").GetString());
        Assert.Equal("""["beta*I","beta*S - gamma - mu"]""", json.GetProperty("jacobian")[1].GetRawText());
        Assert.Equal("""[["beta*S"]]""", json.GetProperty("F").GetRawText());
    }

    [Fact]
    public void A_map_has_T_in_the_place_of_V()
    {
        JsonElement json = Derive("parameter b = 2, s = 0.5\nstate n = 1\nn(t+1) = new(b*n) + s*n", "--json").Json;
        Assert.Equal("""[["s"]]""", json.GetProperty("T").GetRawText());
        Assert.False(json.TryGetProperty("V", out _));
    }

    [Fact]
    public void A_large_jacobian_comes_by_its_entries_alone()
    {
        JsonElement json = Derive("state x[1..1001] = 1\nx' = -x", "--json").Json;
        Assert.Equal(JsonValueKind.Null, json.GetProperty("jacobian").ValueKind);
        Assert.Equal(1001, json.GetProperty("jacobian_entries").GetArrayLength());
    }

    [Fact]
    public void Latex_typesets_the_equations_and_escapes_the_name()
    {
        string latex = Derive(Sis, "--format", "latex").Out;
        Assert.Contains(@"Equations of Sis\_50", latex, StringComparison.Ordinal);
        Assert.Contains(
            @"\frac{\mathrm{d}I}{\mathrm{d}t} &= \mathit{force}\,S - \gamma\,I", latex, StringComparison.Ordinal);
        Assert.Contains(@"J = \begin{pmatrix}", latex, StringComparison.Ordinal);
    }

    [Fact]
    public void Wrong_formats_are_wrong_usage()
    {
        Derive(Sis, "--format", "word").AssertFails(2, "latex");
        Derive(Sis, "--format", "latex", "--json").AssertFails(2, "not both");
    }

    private Outcome Derive(string model, params string[] flags) =>
        Tool.Run(["derive", folder.Write("test.model", model), .. flags]);
}
