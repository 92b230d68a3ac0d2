using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using ModelLang.Compiler.Emit;

namespace ModelLang.Compiler.Assemblies;

/// <summary>C# to a DLL. Nothing else touches Roslyn, so a cached run never loads it.</summary>
internal static class RoslynCompiler
{
    private static readonly MetadataReference[] References = LoadReferences();

    /// <summary>The same source and resources give the same bytes.</summary>
    public static byte[] Compile(
        ModelSource source, Stream? documentation = null, params IEnumerable<(string Name, byte[] Content)> resources)
    {
        var parsing = new CSharpParseOptions(
            documentationMode: documentation is null ? DocumentationMode.None : DocumentationMode.Parse);
        var compilation = CSharpCompilation.Create(
            source.Name,
            [CSharpSyntaxTree.ParseText(source.Text, parsing)],
            References,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                allowUnsafe: true,
                warningLevel: 0,
                deterministic: true));
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(
            image,
            xmlDocumentationStream: documentation,
            manifestResources: resources.Select(resource =>
                new ResourceDescription(resource.Name, () => new MemoryStream(resource.Content), isPublic: true)));
        return result.Success
            ? image.ToArray()
            : throw new InvalidOperationException(
                "The generated C# does not compile: "
                + result.Diagnostics.First(one => one.Severity == DiagnosticSeverity.Error));
    }

    /// <summary>Loads Roslyn ahead of its use, which takes longer than compiling a model does.</summary>
    public static void WarmUp() => Compile(new ModelSource("WarmUp", """
        using ModelLang.Runtime.Kernels;
        sealed unsafe class Equations<V> : Kernel<V> where V : unmanaged, ModelLang.Runtime.Numbers.IArithmetic<V>
        {
            ModelLayout Layout { get; } = new() { Name = "", Variables = [new("x", VariableKind.State, 0, [], true)] };
            public override void Prepare(V* p, bool* given) { if (!given[0]) p[0] = V.Of(1); }
            public override void Rates(in V t, V* y, V* p, V* result) { result[0] = p[0] * y[0]; }
        }
        """));

    private static MetadataReference[] LoadReferences()
    {
        Assembly assembly = typeof(RoslynCompiler).Assembly;
        return [.. assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("references/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(name => MetadataReference.CreateFromStream(assembly.GetManifestResourceStream(name)!))];
    }
}
