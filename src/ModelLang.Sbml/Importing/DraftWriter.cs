using System.Xml.Linq;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Sbml.Importing;

/// <summary>Lays a draft out as the text of a model.</summary>
internal sealed class DraftWriter(SbmlFile file, Draft draft, Func<string, string> spell)
{
    /// <summary>How many firings of one event can wait at once, until a user sets more.</summary>
    public const int Places = 8;

    private const int Width = 100;

    public TermWriter Terms { get; } = new(spell);

    /// <summary>The text of the model.</summary>
    /// <param name="unused">The names of the parameters that nothing else uses.</param>
    public string Write(params string[] unused)
    {
        ILookup<Section, Variable> sections = draft.Variables.Values.ToLookup(variable => variable.Section);
        IEnumerable<string>[] blocks =
        [
            Heading(),
            .. Titled("Functions", [.. draft.Functions.Values.SelectMany(Declare)]),
            .. Titled("Compartments", [.. sections[Section.Compartments].SelectMany(Declare)]),
            .. Titled("Species", [.. sections[Section.Species].SelectMany(Declare)]),
            .. Titled(
                "Parameters", [.. sections[Section.Parameters].Concat(sections[Section.Derived]).SelectMany(Declare)]),
            .. Titled("Reactions", [.. Reactions(sections[Section.Reactions])]),
            .. Titled("Rate rules", [.. draft.Variables.Values.SelectMany(Dynamics)]),
            .. Titled(
                "Events",
                [.. Queue(), .. sections[Section.Events].SelectMany(Declare)],
                [.. draft.Events.SelectMany(Event)]),
            Unused(unused),
            Simulate(),
        ];
        return string.Join(
            "\n\n", blocks.Select(block => string.Join('\n', block).Trim('\n')).Where(block => block != "")) + "\n";
    }

    private static IEnumerable<IEnumerable<string>> Titled(string title, params string[][] blocks) =>
        blocks.Any(block => block.Length > 0) ? [[$"# {title}"], .. blocks] : [];

    private IEnumerable<string> Heading()
    {
        XElement model = file.Model;
        string[] notes =
            [.. Comments.Lines(Comments.NameOf(model)), .. Comments.NotesOf(file.Root), .. Comments.NotesOf(model)];
        return
        [
            .. notes,
            .. SbmlFile.Text(model, "id") is { } id && Draft.IsId(id) ? [$"model {spell(id)}"] : Array.Empty<string>(),
        ];
    }

    // They stay parameters, to be set and printed. But in SBML they are no slip, so no run should warn of them.
    private IEnumerable<string> Unused(string[] names) => names.Length == 0 ? [] :
    [
        "# The file declares these, but no formula uses them, so setting one changes nothing.",
        $"let {draft.NewId("unused")} = "
            + string.Join(" +\n    ", names.Chunk(5).Select(row => string.Join(" + ", row))),
    ];

    private IEnumerable<string> Simulate()
    {
        (string Word, double? Value)[] parts =
            [("from", draft.Span.From), ("to", draft.Span.To), ("step", draft.Span.Step)];
        string span = string.Concat(
            parts.Where(part => part.Value is not null)
                .Select(part => $" {part.Word} {Numerals.Text(part.Value!.Value)}"));
        return span == "" ? [] : ["simulate" + span];
    }

    private IEnumerable<string> Declare(Function function) =>
    [
        .. Comments.NotesOf(function.Element),
        $"function {spell(function.Id)}({string.Join(", ", function.Parameters.Select(spell))}) = "
        + $"{Terms.Write(function.Body)}"
            + Comments.Beside(function.Purpose ?? Comments.NameOf(function.Element!)),
    ];

    private IEnumerable<string> Declare(Variable variable)
    {
        bool isResult = variable is { Purpose: null, Section: not Section.Reactions };
        Term value = variable.Rule ?? StartValues.WithoutDelays(variable.Initial!, draft);
        string keyword = variable.Rule is not null ? (isResult ? "output" : "let")
            : variable.IsState ? "state" : "parameter";
        value = keyword == "parameter" && draft.Varies(value) ? Term.BuiltIn("initial", value) : value;
        return
        [
            .. variable.Purpose is null ? Comments.NotesOf(variable.Element) : [],
            $"{keyword} {spell(variable.Id)}{(variable.Index is null ? "" : $"[{spell(variable.Index)}]")} = "
            + $"{Terms.Write(value)}"
                + Comments.Beside(variable.Purpose ?? Comments.NameOf(variable.Element)),
        ];
    }

    // Each reaction is a paragraph: its own parameters, its rate, and its flows.
    private IEnumerable<string> Reactions(IEnumerable<Variable> variables)
    {
        ILookup<Variable, DraftFlow> flows = draft.Flows.ToLookup(flow => flow.Reaction);
        return variables
            .GroupBy(variable => variable.Purpose is null ? variable.Element : variable.Element.Parent!.Parent!.Parent)
            .SelectMany(group => group.Skip(1).Append(group.First()).SelectMany(Declare)
                .Concat(flows[group.First()].Select(Flow)).Append(""));
    }

    private string Flow(DraftFlow flow)
    {
        Term rate = MayReverse(flow.Reaction) ? Term.BuiltIn("reversible", flow.Reaction.Term) : flow.Reaction.Term;
        Term[] volumes = [.. flow.Shares.Select(share => share.Volume / share.Factor)];
        volumes = volumes.All(volumes[0].IsLike) ? volumes[..1] : volumes;

        // A bare constant rate would be taken for a forgotten per_capita.
        bool isBare = volumes is [{ Value: 1 }]
            && (draft.Varies(rate) || flow.Shares is not [{ Count: < 0 }, { Count: > 0 }, ..]);
        return $"{Side(-1)} -> {Side(1)}".Trim()
            + $" : {Terms.Write(isBare ? rate : Term.BuiltIn("per_volume", [rate, .. volumes]))}";

        string Side(int sign) => string.Join(" + ", flow.Shares.Where(one => sign * one.Count > 0)
            .Select(one => (sign * one.Count == 1 ? "" : Numerals.Text(sign * one.Count) + " ") + spell(one.State.Id)));
    }

    // Level 2 calls every reaction reversible by default, but one with no minus in its law has one direction.
    private bool MayReverse(Variable reaction) => file.Flag(reaction.Element, "reversible", true)
        && draft.Reads(reaction.Term)
            .Select(id => draft.Variables.GetValueOrDefault(id)?.Rule ?? draft.Functions.GetValueOrDefault(id)?.Body)
            .SelectMany(formula => formula?.Parts() ?? [])
            .Any(part => part.Text == "-" || part.Value < 0);

    private IEnumerable<string> Dynamics(Variable variable) => new[]
    {
        variable.Rate is null ? null : $"{spell(variable.Id)}' = {Terms.Write(variable.Rate)}",
        variable.History is null ? null : $"history {spell(variable.Id)} = {Terms.Write(variable.History)}",
    }.OfType<string>();

    private IEnumerable<string> Queue() => draft.Places is not var (index, size) ? [] :
    [
        .. Comments.Lines(
            "How many firings of one event can wait at once. If a run stops because a state ..._waiting is not a "
            + "number, raise it."),
        $"constant {spell(size)} = {Places}",
        $"index {spell(index)} = 1..{spell(size)}",
    ];

    private IEnumerable<string> Event(DraftEvent one)
    {
        string head = $"{one.Keyword} {Terms.Write(one.Trigger)} :";
        string[] assignments = [.. one.Assignments
            .Select(assignment => $"{Terms.Write(assignment.Target)} = {Terms.Write(assignment.Value)}")];
        string gap = head.Length + assignments.Sum(assignment => assignment.Length + 2) > Width ? "\n    " : " ";
        string? name = one.Element is null
            ? one.Purpose
            : Comments.NameOf(one.Element) ?? SbmlFile.Text(one.Element, "id");
        return
        [
            .. Comments.Lines(name),
            .. Comments.NotesOf(one.Element),
            head + gap + string.Join("," + gap, assignments)
                + (one.Loop is var (variable, index) ? $"{gap}for {spell(variable)} in {spell(index)}" : ""),
        ];
    }
}
