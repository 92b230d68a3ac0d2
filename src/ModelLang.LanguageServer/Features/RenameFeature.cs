using System.Text;
using ModelLang.Compiler;
using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

/// <summary>Renames in every model that shares the name, and refuses where that could change what one means.</summary>
internal static class RenameFeature
{
    public static TextRange Prepare(Snapshot snapshot, int offset) => TextRange.Of(Target(snapshot, offset).Word.Span);

    public static WorkspaceEdit Answer(
        Snapshot snapshot, int offset, string name, Neighbours neighbours, CancellationToken cancellation)
    {
        if (Tokenizer.Tokenize(new SourceText("", name)) is not [{ CanBeName: true } only] || only.Text != name
            || name == "t")
        {
            throw Connection.Refusal(
                $"'{name}' cannot be a name. Start with a letter, and avoid 't' and the reserved words.");
        }

        Declaration target = Target(snapshot, offset).Declaration;
        List<Compilation> models = target.IsLocal ? [snapshot.Compilation] : neighbours.Of(snapshot, cancellation);
        List<SourceSpan> places = ReferencesFeature.Occurrences(snapshot, target, models);
        RefuseUnboundUses(target, models);

        var open = snapshot.Files.Open;
        var edits = new Dictionary<string, TextEdit[]>();
        foreach (var file in places.GroupBy(span => FilePaths.Normalize(span.Source.Path), FilePaths.Comparer))
        {
            SourceText source = file.First().Source;
            edits[snapshot.UriOf(source)] = [.. file.Select(span => new TextEdit(TextRange.Of(span), name))];
            open =
                open.SetItem(file.Key, new Document("", null, new SourceText(file.Key, Replace(source, file, name))));
        }

        var renamed = new EditorFiles(open, snapshot.Files.Disk);
        foreach (Compilation before in models)
        {
            RefuseChange(before, Snapshot.Compile(before.Trees[0].Source.Path, renamed, cancellation), name);
        }

        return new WorkspaceEdit(edits);
    }

    private static (Word Word, Declaration Declaration) Target(Snapshot snapshot, int offset) =>
        snapshot.WordAt(offset) is not { } word || snapshot.Names.Of(word) is not { } declaration
            ? throw Connection.Refusal("Only a name that the model declares can be renamed.")
            : StandardLibrary.Holds(declaration.Span.Source)
                ? throw Connection.Refusal($"'{declaration.Name}' belongs to the standard library.")
                : (word, declaration);

    private static string Replace(SourceText source, IEnumerable<SourceSpan> places, string name)
    {
        var text = new StringBuilder();
        int done = 0;
        foreach (SourceSpan place in places)
        {
            text.Append(source.Content.AsSpan(done..place.Start)).Append(name);
            done = place.End;
        }

        return text.Append(source.Content.AsSpan(done)).ToString();
    }

    // An error can stop the compiler before it reaches a use, which would then keep the old name.
    private static void RefuseUnboundUses(Declaration target, List<Compilation> models)
    {
        string name = target.Span.Text;
        HashSet<string> bound =
            [.. models.SelectMany(model => new NameIndex(model).Bound.Keys).Select(Neighbours.KeyOf)];
        Word? missed = models.Where(model => model.Model is null && model.Declarations.Any(
                one => Neighbours.KeyOf(one.Span) == Neighbours.KeyOf(target.Span)))
            .SelectMany(model => model.Trees).Where(tree => !StandardLibrary.Holds(tree.Source))
            .SelectMany(tree => Word.AllOf(tree.Source))
            .Where(word => word.IsName && word.Text == name && (!target.IsLocal || target.Extent.Contains(word.Span)))
            .FirstOrDefault(word => !bound.Contains(Neighbours.KeyOf(word.Span)));
        if (missed is not null)
        {
            throw Connection.Refusal($"An error hides what '{name}' means on line {missed.Span.Line} of "
                + $"{Path.GetFileName(missed.Span.Source.Path)}. Mend that first.");
        }
    }

    private static void RefuseChange(Compilation before, Compilation after, string name)
    {
        string file = Path.GetFileName(before.Trees[0].Source.Path);
        var known = before.Diagnostics.Select(one => (one.Rule, one.Span.Source.Path, one.Span.Line)).ToHashSet();
        if (after.Diagnostics.FirstOrDefault(
            one => one.IsError && !known.Contains((one.Rule, one.Span.Source.Path, one.Span.Line))) is { } error)
        {
            throw Connection.Refusal($"That would cause an error in {file}: {error.Message}");
        }

        if (!UseCounts(before).SequenceEqual(UseCounts(after)))
        {
            throw Connection.Refusal($"'{name}' already means something else in {file}. Choose another name.");
        }
    }

    // A name that captures the uses of another changes these.
    private static IEnumerable<int> UseCounts(Compilation model)
    {
        var uses = model.References.ToLookup(reference => reference.Target.Span);
        return model.Declarations.OrderBy(one => Neighbours.KeyOf(one.Span), StringComparer.Ordinal)
            .Select(one => uses[one.Span].Count());
    }
}
