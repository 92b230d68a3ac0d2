using System.Reflection;
using System.Runtime.Loader;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>Files of each format version, which every later release must open. They are never made again.</summary>
public sealed class FormatFixtureTests
{
    private const double R0 = 0.6 / (0.2 + 0.05);

    public static TheoryData<string> Files =>
        ["tests/fixtures/format-1/kept.model", "tests/fixtures/format-1/Kept.dll"];

    [Theory]
    [MemberData(nameof(Files))]
    public void Commands_open_it(string file)
    {
        string path = Repository.PathOf(file);
        Outcome run = Tool.Run("run", path, "--times", "4", "--columns", "dose,rainfall,stock,echo");
        run.AssertFails(0);
        AssertClosedForms(run.Rows[0][1..]);
        Close.To(R0, Tool.Run("r0", path, "--json").Json.GetProperty("r0").GetDouble(), 1e-9);
    }

    [Fact]
    public void A_program_runs_the_dlls_own_code_on_this_runtime()
    {
        Assembly dll =
            new AssemblyLoadContext(null).LoadFromAssemblyPath(Repository.PathOf("tests/fixtures/format-1/Kept.dll"));
        MethodInfo simulate = dll.GetType("Models.Kept", throwOnError: true)!.GetMethod("Simulate")!;
        string[] columns = ["dose", "rainfall", "stock", "echo"];
        var run =
            (Trajectory)simulate.Invoke(null, [null, null, 4.0, null, null, columns, null, CancellationToken.None])!;
        AssertClosedForms([.. columns.Select(name => run[name][^1])]);
    }

    private static void AssertClosedForms(double[] atFour)
    {
        Close.To(Math.Exp(-4) + Math.Exp(-1), atFour[0], 1e-6);
        Close.To(16, atFour[1], 1e-6);
        Close.To(Math.Exp(-4) + Math.Exp(-8), atFour[2], 1e-6);
        Close.To(4, atFour[3], 1e-6);
    }
}
