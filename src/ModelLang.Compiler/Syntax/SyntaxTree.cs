using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Syntax;

/// <summary>One parsed file. Any text gives a tree: what cannot be parsed is reported and marked as broken.</summary>
internal sealed record SyntaxTree(
    SourceText Source, ImmutableArray<StatementSyntax> Statements, ImmutableArray<Diagnostic> Diagnostics);
