using System.Reflection;
using System.Runtime.Loader;
using ModelLang.Compiler.Emit;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Compiler.Assemblies;

internal static class ModelLoader
{
    /// <summary>Compiles and loads a model. Its code is unloaded once nothing refers to it.</summary>
    public static CompiledModel Load(ModelSource source, CompileCache cache)
    {
        using var image = new MemoryStream(cache.GetOrCompile(source));
        Assembly assembly = new Context(source.Name).LoadFromStream(image);
        return (CompiledModel)Activator.CreateInstance(assembly.GetType(ModelSource.TypeName, throwOnError: true)!)!;
    }

    // The model must see this very runtime, wherever the host has loaded it from.
    private sealed class Context(string name) : AssemblyLoadContext(name, isCollectible: true)
    {
        private static readonly Assembly Runtime = typeof(CompiledModel).Assembly;

        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name == Runtime.GetName().Name ? Runtime : null;
    }
}
