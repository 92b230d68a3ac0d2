using System.Collections.Immutable;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Binding;

/// <summary>The modules of <c>stdlib/</c>, which are embedded in this assembly and parsed when first needed.</summary>
internal static class StandardLibrary
{
    private const string Folder = "stdlib/", Extension = ".model";

    private static readonly ImmutableSortedDictionary<string, Lazy<SyntaxTree>> Trees = typeof(StandardLibrary).Assembly
        .GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
        .ToImmutableSortedDictionary(
            resource => resource[Folder.Length..^Extension.Length],
            resource => new Lazy<SyntaxTree>(() => Parse(resource)),
            StringComparer.Ordinal);

    public static IEnumerable<string> Modules => Trees.Keys;

    public static SyntaxTree? Find(string module) => Trees.GetValueOrDefault(module)?.Value;

    public static bool Holds(SourceText source) =>
        Trees.Values.Any(tree => tree.IsValueCreated && tree.Value.Source == source);

    /// <summary>The module that declares a function, if any does.</summary>
    public static string? ModuleOf(string function) => Modules.FirstOrDefault(module =>
        Find(module)!.Statements.OfType<FunctionStatement>().Any(statement => statement.Name.Name == function));

    private static SyntaxTree Parse(string resource)
    {
        using var reader = new StreamReader(typeof(StandardLibrary).Assembly.GetManifestResourceStream(resource)!);
        return Parser.Parse(new SourceText(resource, reader.ReadToEnd()));
    }
}
