using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class QuickFixFeature
{
    // An invented value must not pass for a chosen one.
    private const string Reminder = "  # TODO: choose the value";

    public static CodeAction[] Answer(Snapshot snapshot, SourceSpan selection) =>
    [
        .. snapshot.Diagnostics
            .Where(one => one.Span.Source == snapshot.Source
                && one.Span.Start <= selection.End && selection.Start <= one.Span.End)
            .SelectMany(one => Fixes(snapshot, one).Select((fix, i) => new CodeAction(
                fix.Title,
                [DiagnosticsFeature.Describe(snapshot, one)],
                new WorkspaceEdit(new() { [snapshot.Document.Uri] = [fix.Edit] }),
                IsPreferred: i == 0 && one.Replacement is not null))),
    ];

    private static IEnumerable<(string Title, TextEdit Edit)> Fixes(Snapshot snapshot, Diagnostic diagnostic)
    {
        SourceSpan span = diagnostic.Span;
        if (diagnostic.Replacement is { } text)
        {
            string title = string.IsNullOrWhiteSpace(text) ? $"Remove {Wording.Quote(span)}"
                : span.Start == span.End ? $"Insert '{text.Trim()}'"
                : $"Change to '{text.Trim()}'";
            yield return (title, new TextEdit(TextRange.Of(span), text));
        }

        if (diagnostic.Rule != NameRules.Unknown || snapshot.WordAt(span.Start) is not { IsName: true, Text: var name })
        {
            yield break;
        }

        if (StandardLibrary.ModuleOf(name) is { } module)
        {
            yield return ($"Add 'import {module}'", NewLines.Import(snapshot.Tree, module));
        }

        StatementSyntax? statement = snapshot.StatementAt(span.Start);
        if (Targets(statement).Any(target => target.Span == span))
        {
            yield return (
                $"Declare '{name}' as a state",
                NewLines.Add(snapshot.Tree, DeclarationKind.State, $"state {name} = 0{Reminder}"));
        }
        else if (snapshot.Source.Content.AsSpan(span.End).TrimStart(' ') is not ['(' or '[', ..])
        {
            yield return (
                $"Declare '{name}' as a parameter",
                NewLines.Add(snapshot.Tree, DeclarationKind.Parameter, $"parameter {name} = 1{Reminder}"));
        }
    }

    /// <summary>The places of a statement where only a state can stand.</summary>
    private static IEnumerable<ExpressionSyntax> Targets(StatementSyntax? statement) => statement switch
    {
        EquationStatement equation => [equation.Target],
        FlowStatement flow => flow.Sources.SelectMany(side => side).Concat(flow.Products).Select(one => one.State),
        InfectedStatement infected => infected.States,
        EventStatement change => change.Assignments.Select(one => one.Target),
        HistoryStatement history => history.Items.Select(one => one.Target),
        DiseaseFreeStatement diseaseFree => diseaseFree.Items.Select(one => one.Target),
        _ => [],
    };
}
