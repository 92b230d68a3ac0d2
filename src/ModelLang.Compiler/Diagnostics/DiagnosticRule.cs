using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Diagnostics;

internal enum Severity
{
    Error,
    Warning,
}

/// <summary>
/// A kind of diagnostic. Each is a static field beside the factory that words its message. Codes never change
/// their meaning. The explanation is what <c>explain</c> prints; the example is a model that has the problem.
/// </summary>
internal sealed record DiagnosticRule(
    string Code, string Title, string Explanation, string? Example = null, Severity Severity = Severity.Error)
{
    /// <summary>The example once it is put right: a model without errors or warnings.</summary>
    public string? Mended { get; init; }

    public Diagnostic At(SourceSpan span, string message) => new(this, span, message);
}
