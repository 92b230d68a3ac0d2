using System.Text;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Building;

/// <summary>Writes a model's DLL, and the runtime that it needs, into a folder.</summary>
internal static class ModelBuilder
{
    private const string Runtime = "ModelLang.Runtime.dll";

    /// <returns>The files written, the model's DLL first.</returns>
    public static List<string> Build(
        Workspace workspace, string folder, bool withSource, string space = ModelSource.DefaultNamespace)
    {
        var source = ModelSource.GenerateTyped(WithGivenDefaults(workspace), TypedSplit.Of(workspace.Runnable), space);
        using var documentation = new MemoryStream();
        var carried = CarriedModel.Of(workspace.Compilation.Files, workspace.Given);
        using var runtime = new MemoryStream();
        typeof(ModelSource).Assembly.GetManifestResourceStream(Runtime)!.CopyTo(runtime);
        (string Name, byte[] Content)[] files =
        [
            (source.Name + ".dll",
                RoslynCompiler.Compile(source, documentation, (CarriedModel.ResourceName, carried.Serialize()))),
            (source.Name + ".xml", documentation.ToArray()),
            (Runtime, runtime.ToArray()),
            .. withSource ? [(source.Name + ".cs", Encoding.UTF8.GetBytes(source.Text))]
                : Array.Empty<(string, byte[])>(),
        ];

        Directory.CreateDirectory(folder);
        foreach ((string name, byte[] content) in files)
        {
            AtomicFile.Write(Path.Combine(folder, name), stream => stream.Write(content));
        }

        return [.. files.Select(file => Path.Combine(folder, file.Name))];
    }

    // Values set at build time become the DLL's own defaults.
    private static LoweredModel WithGivenDefaults(Workspace workspace)
    {
        LoweredModel model = workspace.Runnable;
        var given =
            workspace.Settings.Given.GroupBy(set => set.Slot).ToDictionary(all => all.Key, all => all.Last().Value);
        return model with { Settings = [.. model.Settings.Select(Override)] };

        Definition Override(Definition setting)
        {
            int offset = workspace.Frame.OffsetOf(setting.Symbol);
            IEnumerable<int> positions = Enumerable.Range(0, setting.Symbol.Length);
            if (!positions.Any(position => given.ContainsKey(offset + position)))
            {
                return setting;
            }

            ExprPool pool = model.Pool;
            return setting.WithElements(
                positions.Select(position => given.TryGetValue(offset + position, out double value)
                ? pool.Number(value)
                : setting.At(pool.Element(setting.Symbol, position).Indices)));
        }
    }
}
