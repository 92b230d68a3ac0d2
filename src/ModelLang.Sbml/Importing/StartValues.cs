using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Sbml.Importing;

/// <summary>What terms come to at the start, with the file's own values. The compiler does the arithmetic.</summary>
internal sealed class StartValues(SbmlFile file, Draft draft)
{
    /// <summary>
    /// A term for the start or before, in which a delay only shifts the time that rules and histories see.
    /// </summary>
    public static Term WithoutDelays(Term term, Draft draft)
    {
        if (!draft.Reads(term).Select(id => draft.Variables.GetValueOrDefault(id)?.Rule).Append(term)
            .Any(rule => rule?.Parts().Any(part => part.Kind == TermKind.Delay) ?? false))
        {
            return term;
        }

        return draft
            .Expand(term, variable => variable.History ?? (UsesTime(variable.Rule) ? variable.Rule : null))
            .Rewrite(part => part.Kind != TermKind.Delay ? part
                : part.Args[0].Rewrite(leaf => leaf.Kind == TermKind.Time ? leaf - part.Args[1] : leaf));

        bool UsesTime(Term? rule) =>
            rule is not null && draft.Reads(rule, throughInitials: true).Contains(Draft.TimeId);
    }

    public Dictionary<Term, double> Of(IEnumerable<Term> terms)
    {
        var names = terms.Distinct().ToDictionary(term => term, _ => draft.NewId("probe"));
        if (names.Count == 0)
        {
            return [];
        }

        // With a prefix, no id is reserved or hides a built-in name.
        var writer = new TermWriter(id => "_" + id);
        IEnumerable<string> lines =
        [
            .. draft.Functions.Values.Select(function =>
                $"function _{function.Id}({string.Join(", ", function.Parameters.Select(name => "_" + name))}) = "
                + $"{writer.Write(function.Body)}"),
            .. draft.Variables.Values.Select(variable => Parameter(variable.Id, variable.Rule ?? variable.Initial!)),
            .. names.Select(probe => Parameter(probe.Value, probe.Key)),
        ];
        LoweredModel model = SbmlImporter.Compile(string.Join('\n', lines), file, draft, id => id[1..]).Model!;
        var evaluator = new Evaluator();
        var values = new Dictionary<string, double>();
        foreach (Definition setting in model.Settings)
        {
            values[setting.Symbol.Name] = evaluator[setting.Symbol] = evaluator.Evaluate(setting.Value);
        }

        return names.ToDictionary(probe => probe.Key, probe => values["_" + probe.Value]);

        // Every rule is a parameter of its own here, so only what a delay reads is written out.
        string Parameter(string id, Term value) => $"parameter _{id} = " + writer.Write(
            value.Rewrite(part => part.Kind == TermKind.Delay ? WithoutDelays(part, draft) : part)
                .Rewrite(part => part.Kind == TermKind.Time ? Term.Of(draft.Span.From ?? 0) : part));
    }
}
