using System.Xml.Linq;
using ModelLang.Compiler.Lowering;
using ModelLang.Engine;
using ModelLang.Engine.Deriving;
using ModelLang.Reporting.Diagram;
using ModelLang.Symbolic;
using static ModelLang.Reporting.Html.Markup;

namespace ModelLang.Reporting.Html;

/// <summary>The parts of a report that say what the model is.</summary>
internal static class ModelSections
{
    private const int MostListed = 64;

    public static object?[] Diagram(Workspace workspace)
    {
        var graph = new StateGraph(workspace);
        string?[] caption =
        [
            graph.Links.Any(link => !link.IsInfluence)
                ? "A solid arrow moves or produces individuals, at the rate beside it."
                : null,
            graph.Links.Any(link => link.IsInfluence) ? "A dashed arrow leads from a state to an equation that uses it."
                : null,
            graph.Infected.Count > 0 ? "Infected states are orange." : null,
        ];
        return DiagramSvg.IsLegible(graph)
            ? [Picture(DiagramSvg.Of(graph), string.Join(' ', caption.OfType<string>()))]
            : [Tag("p",
                $"With {graph.Nodes.Count} boxes and {graph.Links.Count} arrows, a diagram would not be legible.")];
    }

    public static object?[] Equations(DerivationResult derived) =>
    [
        Typeset.Lines(derived.Equations),
        derived.Definitions.IsEmpty ? null : new[] { Tag("p", "where"), Typeset.Lines(derived.Definitions) },
        derived.Jumps.Take(MostRows).Select(jump =>
            Tag("div", Tag("p", "At time ", Typeset.Inline(Typeset.Of(jump.Time)), ":"), Typeset.Lines(jump.Changes))),
        Table("Conserved totals", [],
            derived.Conserved.Select(total => new object[] { Typeset.Inline(Typeset.Of(total)) })),
        Typeset.Matrix("J", derived.Jacobian) is XElement jacobian && derived.Jacobian!.Rows.Length > 0
            ? Tag("details", Tag("summary", "The Jacobian"), jacobian)
            : null,
        Paragraphs(derived.Remarks),
    ];

    /// <summary>Events and histories are quoted as they were written.</summary>
    public static XElement? Statements(LoweredModel model) => Table(
        "Events and history",
        [],
        model.Events.Select(one => one.Span).Concat(model.Histories.Select(one => one.Span))
            .Select(span => span.Text).Distinct().Select(text => new object[] { Tag("code", text) }));

    public static object?[] Values(Workspace workspace)
    {
        Evaluator values = workspace.EvaluateSettings();
        LoweredModel model = workspace.Declared;
        HashSet<Symbol> added =
            [.. model.States.Where(state => state.Serves is not null).Select(state => state.Initial)];
        Dictionary<string, Symbol> inForce = workspace.Staged.Settings.Select(setting => setting.Symbol)
            .Where(symbol => symbol.Role is Role.Parameter or Role.Initial).DistinctBy(symbol => symbol.Name)
            .ToDictionary(symbol => symbol.Name);
        return
        [
            Of(Role.Parameter, null, "Parameter", "Value"),
            Of(Role.Initial, null, "State", "Initial value"),
            Numbers("Constants", workspace.Compilation.Constants.Select(one => (one.Key, (double?)one.Value))),
        ];

        XElement? Of(Role role, string? caption, string kind, string value) => Table(
            caption,
            [kind, value, "Unit", "Meaning"],
            model.Settings.Where(setting => setting.Symbol.Role == role && !added.Contains(setting.Symbol))
                .OrderBy(setting => workspace.Frame.OffsetOf(inForce[setting.Symbol.Name]))
                .Select(setting => new object?[]
                {
                    Typeset.Inline(Typeset.Name(setting.Symbol.Name)),
                    Describe(inForce[setting.Symbol.Name]),
                    setting.Unit,
                    setting.Description,
                }));

        string Describe(Symbol symbol)
        {
            double[] all =
                [.. Enumerable.Range(0, symbol.Length).Select(i => values.Evaluate(model.Pool.Element(symbol, i)))];
            return all.Length > MostListed
                ? $"{all.Length} values from {Number(all.Min())} to {Number(all.Max())}"
                : string.Join('\n', all.Chunk(symbol.Axes.IsEmpty ? 1 : symbol.Axes[^1].Length)
                    .Select(row => string.Join(", ", row.Select(Number))));
        }
    }

    /// <summary>File names alone: a report is sent on, and should not tell where its author keeps things.</summary>
    public static object?[] Source(Workspace workspace) => [.. workspace.Compilation.Trees.Select(tree =>
        Tag("details", Tag("summary", Path.GetFileName(tree.Source.Path)), Tag("pre", tree.Source.Content)))];
}
