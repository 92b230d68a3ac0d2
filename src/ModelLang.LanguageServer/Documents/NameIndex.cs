using ModelLang.Compiler;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Text;

namespace ModelLang.LanguageServer.Documents;

/// <summary>Finds the declaration behind a name in the text.</summary>
internal sealed class NameIndex
{
    private readonly Dictionary<SourceSpan, Declaration> bound = [];
    private readonly Dictionary<string, Declaration> global = [];

    public NameIndex(Compilation compilation)
    {
        foreach (Reference reference in compilation.References)
        {
            bound[reference.Span] = reference.Target;
        }

        // The user's names hide the standard ones.
        foreach (Declaration declaration
            in compilation.Declarations.OrderBy(one => StandardLibrary.Holds(one.Span.Source)))
        {
            bound[declaration.Span] = declaration;
            _ = !declaration.IsLocal && global.TryAdd(declaration.Name, declaration);
        }
    }

    /// <summary>What every statement can name.</summary>
    public IEnumerable<Declaration> Global => global.Values;

    /// <summary>Each declaration and use that the compiler has bound, in any file of the model.</summary>
    public IReadOnlyDictionary<SourceSpan, Declaration> Bound => bound;

    public Declaration? Find(string name) => global.GetValueOrDefault(name);

    /// <summary>Where an error kept the compiler from a name, its spelling decides.</summary>
    public Declaration? Of(Word? word) =>
        word is { IsName: true } ? bound.GetValueOrDefault(word.Span) ?? Find(word.Text) : null;
}
