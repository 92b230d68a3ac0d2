using System.Globalization;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Binding;

/// <summary>The binder's findings, each once: a function's body is bound at every call.</summary>
internal sealed class Problems
{
    private const int Most = 100;

    private readonly HashSet<(DiagnosticRule, SourceSpan)> seen = [];
    private int warnings;

    public List<Diagnostic> All { get; } = [];

    /// <summary>Counts repeats too, so that a caller can tell whether some piece of work failed.</summary>
    public int ErrorCount { get; private set; }

    public bool IsFull => All.Count - warnings > Most;

    /// <summary>The user's call of the standard function that is being inlined, where its problems belong.</summary>
    public SourceSpan? CallSite { get; set; }

    public static string Show(double number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Count(int number, string one, string? many = null) =>
        $"{Show(number)} {(number == 1 ? one : many ?? one + "s")}";

    /// <summary>Names another place as seen from <paramref name="here"/>: "line 3", or "line 3 of a.model".</summary>
    public static string Line(SourceSpan other, SourceSpan here) =>
        $"line {Show(other.Line)}{(other.Source == here.Source ? "" : $" of {other.Source.Path}")}";

    public void Add(DiagnosticRule rule, SourceSpan span, string message, string? replacement = null)
    {
        bool isError = rule.Severity == Severity.Error;
        ErrorCount += isError ? 1 : 0;
        if (IsFull || (!isError && warnings == Most) || !seen.Add((rule, CallSite ?? span)))
        {
            return;
        }

        warnings += isError ? 0 : 1;
        All.Add(rule.At(CallSite ?? span, message) with { Replacement = CallSite is null ? replacement : null });
        if (IsFull)
        {
            All[^1] = NameRules.TooLarge.At(span, $"The model has more than {Most} errors; the rest are not shown.");
        }
    }
}
