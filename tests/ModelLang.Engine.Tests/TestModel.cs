using System.Text;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Text;
using ModelLang.Engine.Running;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Engine.Tests;

/// <summary>Models written in a test.</summary>
internal static class TestModel
{
    public static Workspace Open(string text, params (string Name, double Value)[] settings) =>
        Open([("test.model", text)], settings);

    /// <summary>The first file is the model; the others are what it imports or reads.</summary>
    public static Workspace Open((string Path, string Text)[] files, params (string Name, double Value)[] settings) =>
        Workspace.Open(files[0].Path, settings, new MemoryFiles(files), CompileCache.None);

    /// <summary>One column at the given times, with the default solver settings.</summary>
    public static double[] Column(this Workspace workspace, string name, params double[] times) =>
        ModelRun.Start(workspace, new RunRequest { Times = [.. times] }, [name]).Collect().Columns.Single();

    public static double At(this Workspace workspace, string name, double time) => workspace.Column(name, time)[0];

    private sealed class MemoryFiles((string Path, string Text)[] files) : IFileReader
    {
        public byte[] Read(string path) => Encoding.UTF8.GetBytes(
            files.FirstOrDefault(file => Path.GetFullPath(file.Path) == Path.GetFullPath(path)).Text
            ?? throw new IOException($"there is no file '{path}'"));
    }
}
