using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

/// <summary>The outline: names, flows, equations and events, in the order of the text.</summary>
internal static class DocumentSymbolsFeature
{
    public static DocumentSymbol[] Answer(Snapshot snapshot) =>
    [
        .. snapshot.Compilation.Declarations
            .Where(one => one.Span.Source == snapshot.Source && !one.IsLocal && one.Kind != NameKind.Label)
            .Select(one => new DocumentSymbol(
                one.Name, one.Description, KindOf(one.Kind), TextRange.Of(one.Extent), TextRange.Of(one.Span)))
            .Concat(snapshot.Tree.Statements.Select(Describe).OfType<DocumentSymbol>())
            .OrderBy(symbol => (symbol.Range.Start.Line, symbol.Range.Start.Character)),
    ];

    private static DocumentSymbol? Describe(StatementSyntax statement) => statement switch
    {
        ModelStatement model => Heading(model, model.Span.End, SymbolKind.Module),
        FlowStatement flow =>
            Heading(flow, flow.IsStay ? flow.Rate.Span.End : flow.Rate.Span.Start, SymbolKind.Operator),
        EquationStatement equation => Heading(equation, equation.Value.Span.Start, SymbolKind.Operator),
        EventStatement change => Heading(change, change.Assignments[0].Span.Start, SymbolKind.Event),
        _ => null,
    };

    private static DocumentSymbol Heading(StatementSyntax statement, int end, SymbolKind kind)
    {
        var head = statement.Span with { End = end };
        string name = string.Join(' ', head.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return new(name.TrimEnd(' ', ':', '='), null, kind, TextRange.Of(statement.Span), TextRange.Of(head));
    }

    private static SymbolKind KindOf(NameKind kind) => kind switch
    {
        NameKind.State => SymbolKind.Variable,
        NameKind.Parameter => SymbolKind.Field,
        NameKind.Constant => SymbolKind.Constant,
        NameKind.Function => SymbolKind.Function,
        NameKind.Index => SymbolKind.Enum,
        _ => SymbolKind.Property,
    };
}
