using System.Text;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Text;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fuzzing;

public class MutatedModelTests
{
    [Fact]
    public void The_mixtures_are_sound_before_they_are_mutated() =>
        Assert.All(MutatedModel.Mixed, model => Assert.True(Open(model).Runner.Layout.StateCount > 0));

    [Fact]
    public void A_slip_gives_CSharp_or_a_placed_error() => Fuzz.Run(300, MutatedModel.From, model =>
    {
        string formatted = Formatter.Format(new SourceText(model.Path, model.Text));
        Assert.Equal(formatted, Formatter.Format(new SourceText(model.Path, formatted)));
        UnlessRefused(model, workspace => Assert.NotEmpty(ModelSource.Generate(workspace.Runnable).Text));
    });

    [Fact]
    public void The_CSharp_compiles() => Fuzz.Run(20, MutatedModel.From, model => UnlessRefused(
        model, workspace => Assert.Equal(workspace.Frame.StateCount, workspace.Runner.Layout.StateCount)));

    private static Workspace Open(MutatedModel model) =>
        Workspace.Open(model.Path, [], new Edited(model), CompileCache.None);

    private static void UnlessRefused(MutatedModel model, Action<Workspace> check)
    {
        try
        {
            check(Open(model));
        }
        catch (ModelException refusal)
        {
            Assert.Contains(refusal.Diagnostics, diagnostic => diagnostic.IsError);
            Assert.All(refusal.Diagnostics, one =>
                Assert.Matches(@"\(\d+,\d+\): \w+ ML\d{4}: \S", DiagnosticFormatter.Format(one)));
        }
    }

    private sealed class Edited(MutatedModel model) : IFileReader
    {
        public byte[] Read(string path) =>
            path == model.Path ? Encoding.UTF8.GetBytes(model.Text) : DiskReader.Instance.Read(path);
    }
}
