using System.Text;
using ModelLang.Compiler;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.Sbml.Importing;

/// <summary>Turns SBML core into the text of a model with the same trajectory, or refuses.</summary>
internal static class SbmlImporter
{
    private const string ModelPath = "imported.model";

    /// <exception cref="ModelException">The file is not valid SBML, or has a feature that the language
    /// lacks.</exception>
    public static Conversion Import(string path, byte[] bytes) => DeepStack.Run(() =>
    {
        var file = new SbmlFile(path, bytes);
        try
        {
            return Convert(file, ModelReader.Read(file));
        }
        catch (InsufficientExecutionStackException)
        {
            throw file.Failure(SbmlRules.Unsupported, file.Model, "The model's formulas are too long or too deeply "
                + "nested.");
        }
    });

    /// <summary>Compiles generated text. An error in it is placed at the SBML element that its line declares.</summary>
    public static Compilation Compile(string text, SbmlFile file, Draft draft, Func<string, string> idOf)
    {
        var compilation = Compilation.Create(ModelPath, new OneFile(text), new Dictionary<string, double>());
        if (compilation.Diagnostics.FirstOrDefault(diagnostic => diagnostic.IsError) is not { } error)
        {
            return compilation;
        }

        Declaration? owner =
            compilation.Declarations.FirstOrDefault(one => !one.IsLocal && one.Extent.Contains(error.Span));
        string id = owner is null ? "" : idOf(owner.Name);
        throw file.Failure(
            SbmlRules.Invalid,
            draft.Variables.GetValueOrDefault(id)?.Element ?? draft.Functions.GetValueOrDefault(id)?.Element
                ?? file.Model,
            $"This cannot be computed as it stands. {error.Message}");
    }

    private static Conversion Convert(SbmlFile file, Draft draft)
    {
        if (draft.Variables.Count == 0)
        {
            throw file.Failure(SbmlRules.Invalid, file.Model, "The model has no species, compartment or parameter.");
        }

        // A first writing shows which built-in names the text needs.
        var trial = new DraftWriter(file, draft, id => id);
        trial.Write();
        var renamed = new Dictionary<string, string>();
        foreach (string word in Keywords.Reserved.Append("t").Concat(trial.Terms.BuiltIns).Where(draft.IsTaken))
        {
            renamed[word] = draft.NewId(word + "_");
            if (trial.Terms.BuiltIns.Contains(word) && draft.Variables.GetValueOrDefault(word) is { } hiding)
            {
                file.Report(SbmlRules.Assumed, hiding.Element, $"'{word}' becomes '{renamed[word]}', since the model "
                    + $"also needs the function {word}.");
            }
        }

        var writer = new DraftWriter(file, draft, id => renamed.GetValueOrDefault(id, id));
        string text = writer.Write();
        Compilation compiled =
            Compile(text, file, draft, name => renamed.FirstOrDefault(entry => entry.Value == name).Key ?? name);
        string[] unused = [.. compiled.Declarations.Where(one => one.Kind == NameKind.Parameter)
            .Except(compiled.References.Select(use => use.Target)).Select(one => one.Name)];
        text = unused.Length == 0 ? text : writer.Write(unused);
        return new Conversion(
            Formatter.Format(new SourceText(ModelPath, text)), [.. file.Findings.OrderBy(one => one.Span.Start)]);
    }

    private sealed class OneFile(string text) : IFileReader
    {
        public byte[] Read(string path) => Encoding.UTF8.GetBytes(text);
    }
}
