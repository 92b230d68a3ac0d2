using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Diagnostics;

/// <summary>One finding about a model. The message says what is wrong and how to mend it.</summary>
internal sealed record Diagnostic(DiagnosticRule Rule, SourceSpan Span, string Message)
{
    /// <summary>Text that mends the problem when it replaces the span, for an editor's quick fix.</summary>
    public string? Replacement { get; init; }

    public bool IsError => Rule.Severity == Severity.Error;
}
