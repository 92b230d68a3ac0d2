using System.Reflection;
using System.Runtime.Loader;
using System.Xml.Linq;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class BuildCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_dll_is_the_same_on_each_build_and_needs_only_the_runtime()
    {
        byte[] first = File.ReadAllBytes(Build(Models.Sir));
        Assert.Equal(first, File.ReadAllBytes(Build(Models.Sir, "--emit-source")));
        Assert.Equal(
            ["ModelLang.Runtime"],
            Assembly.Load(first).GetReferencedAssemblies().Select(name => name.Name)
                .Where(name => !name!.StartsWith("System.", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_dll_carries_its_imports_its_data_and_its_settings()
    {
        string[] parts =
            [folder.Write("rain.csv", "t,mm\n0,0\n4,8\n"), folder.Write("law.model", "function f(x) = 3*x")];
        string dll = Build(
            "import \"law.model\"\nparameter a = 1\nstate x = 0\nx' = a * f(series(\"rain.csv\", \"mm\", linear))",
            "--set", "a=2");
        Array.ForEach(parts, File.Delete);
        Close.To(24, Tool.Run("run", dll, "--times", "2").Rows[0][1], 1e-9);
    }

    [Fact]
    public void A_file_that_is_no_model_dll_is_named()
    {
        Tool.Run("run", typeof(Tool).Assembly.Location).AssertFails(1, "not a model DLL");
        Tool.Run("fmt", typeof(Tool).Assembly.Location).AssertFails(1, "is a DLL");
        Tool.Run("derive", folder.Write("text.dll", "hello")).AssertFails(1, "not a model DLL");
    }

    [Fact]
    public void The_class_keeps_the_models_names_and_comments_stay_text()
    {
        string dll = Build(
            """
            model Math
            parameter r = 1, R = 2*r, class = 3, R₀ = 4, Equals = 5, ReadSlot = 6, value = 7, Host = 8
            parameter Parameters = 9 # </summary> */ "a" & b
            state V = 1
            V' = -(r + R + class + R₀ + Equals + ReadSlot + value + Host + Parameters) * V
            """,
            "--namespace",
            "Acme.System");
        Type type = Load(dll).GetType("Acme.System.Math+Parameters", throwOnError: true)!;
        object parameters = Activator.CreateInstance(type)!;
        type.GetProperty("r")!.SetValue(parameters, 10.0);
        Assert.Equal(
            [10.0, 20.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 1.0],
            "r R class R_0 Equals ReadSlot value Host Parameters_2 V".Split(' ')
                .Select(name => type.GetProperty(name)!.GetValue(parameters)));
        Assert.Contains(
            "</summary> */ \"a\" & b", XDocument.Load(Path.ChangeExtension(dll, "xml")).Root!.Value,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_namespace_is_no_way_in_for_code() =>
        Tool.Run("build", folder.Write("m.model", Models.Sir), "--namespace", "A{}").AssertFails(2, "--namespace");

    private static Assembly Load(string dll) =>
        new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(File.ReadAllBytes(dll)));

    private string Build(string text, params string[] flags) =>
        Tool.Run(["build", folder.Write("m.model", text), "-o", Path.Combine(folder.Root, "built"), "--json", .. flags])
            .Json.GetProperty("files")[0].GetString()!;
}
