using ModelLang.Compiler.Formatting;
using ModelLang.Compiler.Syntax;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

/// <summary>
/// Adds a statement after the last of its kind, or else at the top; never between a comment and its name.
/// </summary>
internal static class NewLines
{
    public static TextEdit Import(SyntaxTree tree, string module) => Add(tree, null, $"import {module}");

    public static TextEdit Add(SyntaxTree tree, DeclarationKind? kind, string statement)
    {
        string ending = Formatter.LineEnding(tree.Source);
        StatementSyntax? last = tree.Statements.OfType<DeclarationStatement>().LastOrDefault(one => one.Kind == kind)
            ?? tree.Statements.LastOrDefault(one => one is ImportStatement or ModelStatement);
        if (last is null)
        {
            return new TextEdit(default, statement + ending);
        }

        int line = tree.Source.Locate(last.Span.End).Line;
        var end = new Position(line, tree.Source.Line(line).Length);
        return new TextEdit(new TextRange(end, end), ending + statement);
    }
}
