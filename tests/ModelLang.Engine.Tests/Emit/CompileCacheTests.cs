using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Emit;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Emit;

public sealed class CompileCacheTests : IDisposable
{
    private static readonly ModelSource Source = ModelSource.Generate(TestModel.Open("state x = 1\nx' = -x").Runnable);
    private static readonly byte[] Image = RoslynCompiler.Compile(Source);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_damaged_entry_is_compiled_again()
    {
        var cache = new CompileCache(folder.Root);
        cache.GetOrCompile(Source);
        string entry = Directory.GetFiles(folder.Root).Single();
        byte[] whole = File.ReadAllBytes(entry);
        foreach (byte[] damaged in new[] { [], whole[..^100], [.. whole[..^100], (byte)~whole[^100], .. whole[^99..]] })
        {
            File.WriteAllBytes(entry, damaged);
            Assert.Equal(Image, cache.GetOrCompile(Source));
            Assert.Equal(whole, File.ReadAllBytes(entry));
        }
    }

    [Fact]
    public void Writers_at_the_same_time_leave_one_whole_entry()
    {
        Parallel.For(0, 4, _ => Assert.Equal(Image, new CompileCache(folder.Root).GetOrCompile(Source)));
        Assert.Single(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_folder_that_cannot_exist_only_costs_time() =>
        Assert.Equal(Image, new CompileCache(Path.Combine(folder.Write("file", ""), "cache")).GetOrCompile(Source));
}
