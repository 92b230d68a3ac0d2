using System.Collections.Immutable;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Compiler.Units;

namespace ModelLang.Compiler;

/// <summary>A model's files, parsed, bound and checked. Immutable; a file with errors gives one too.</summary>
internal sealed class Compilation
{
    private Compilation(Binder binder, LoweredModel? model)
    {
        Trees = [.. binder.Sources.Trees];
        List<Diagnostic> found = [.. Trees.SelectMany(tree => tree.Diagnostics), .. binder.Problems.All];
        found.AddRange(model is null ? [] : UnitChecker.Check(Trees));
        var order = Trees.Index().ToDictionary(entry => entry.Item.Source, entry => entry.Index);
        Diagnostics = [.. found.OrderBy(one => order.GetValueOrDefault(one.Span.Source)).ThenBy(one => one.Span.Start)];
        Model = found.Exists(one => one.IsError) ? null : model;
        Files = [.. binder.Sources.Files];
        Constants = binder.Declarations.Constants;
        Declarations = [.. binder.Names.Declarations];
        References = [.. binder.Names.References];
    }

    /// <summary>Errors and warnings, by file and then by position.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; }

    /// <summary>Null when there are errors.</summary>
    public LoweredModel? Model { get; }

    /// <summary>The model's own file, then the imported files and the tables. No standard modules.</summary>
    public ImmutableArray<(string Path, byte[] Bytes)> Files { get; }

    /// <summary>The value in force of each constant that is a single number.</summary>
    public IReadOnlyDictionary<string, double> Constants { get; }

    /// <summary>The model's own file, then its imports, standard modules included.</summary>
    public ImmutableArray<SyntaxTree> Trees { get; }

    /// <summary>Every declared name, with labels, loop variables and the arguments of functions.</summary>
    public ImmutableArray<Declaration> Declarations { get; }

    /// <summary>Every use of a declared name.</summary>
    public ImmutableArray<Reference> References { get; }

    /// <param name="path">The model's own file.</param>
    /// <param name="files">Reads that file, its imports and its tables.</param>
    /// <param name="constants">Values that replace those of constants. Other names are ignored.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="IOException">The model's own file cannot be read.</exception>
    public static Compilation Create(
        string path,
        IFileReader files,
        IReadOnlyDictionary<string, double> constants,
        CancellationToken cancellation = default) => DeepStack.Run(() =>
    {
        var binder = new Binder(path, files, constants, cancellation);
        return new Compilation(binder, ModelBuilder.Build(binder));
    });
}
