using System.Reflection;
using System.Runtime.Loader;
using ModelLang.Compiler.Emit;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Compiler.Assemblies;

internal static class ModelLoader
{
    /// <summary>Loads a compiled model. Its code is unloaded once nothing refers to it.</summary>
    public static CompiledModel Load(byte[] image)
    {
        using var stream = new MemoryStream(image);
        Assembly assembly = new Context().LoadFromStream(stream);
        return (CompiledModel)Activator.CreateInstance(assembly.GetType(ModelSource.TypeName, throwOnError: true)!)!;
    }

    // The model must see this very runtime, wherever the host has loaded it from.
    private sealed class Context() : AssemblyLoadContext("model", isCollectible: true)
    {
        private static readonly Assembly Runtime = typeof(CompiledModel).Assembly;

        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name == Runtime.GetName().Name ? Runtime : null;
    }
}
