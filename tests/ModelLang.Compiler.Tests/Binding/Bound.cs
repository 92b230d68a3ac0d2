using System.Text;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Tests.Binding;

/// <summary>Compilations of text in a test. A semicolon stands for a line end.</summary>
internal static class Bound
{
    public static Compilation From(string text, params (string Path, string Text)[] others) =>
        With([], text, others);

    public static Compilation With(
        Dictionary<string, double> constants, string text, params (string Path, string Text)[] others) =>
        Compilation.Create("main.model", new Files([("main.model", text), .. others]), constants);

    /// <summary>Asserts that there is exactly one finding, with this code, marked text and phrase.</summary>
    public static void HasOnly(this Compilation compilation, string code, string marked, string phrase)
    {
        var only = Assert.Single(compilation.Diagnostics);
        Assert.Equal((code, marked), (only.Rule.Code, only.Span.Text));
        Assert.Contains(phrase, only.Message, StringComparison.Ordinal);
        Assert.Equal(only.IsError, compilation.Model is null);
    }

    private sealed class Files((string Path, string Text)[] files) : IFileReader
    {
        public byte[] Read(string path) => Encoding.UTF8.GetBytes(
            files.FirstOrDefault(file => Path.GetFullPath(file.Path) == Path.GetFullPath(path)).Text?.Replace(';', '\n')
            ?? throw new IOException($"there is no file '{path}'"));
    }
}
