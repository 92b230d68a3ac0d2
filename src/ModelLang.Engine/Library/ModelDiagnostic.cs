using ModelLang.Compiler.Diagnostics;

namespace ModelLang;

/// <summary>An error or a warning about a model or its data.</summary>
public sealed class ModelDiagnostic
{
    private readonly string text;

    internal ModelDiagnostic(Diagnostic diagnostic)
    {
        (int line, int column) = diagnostic.Span.Source.Locate(diagnostic.Span.Start);
        (File, Line, Column) = (diagnostic.Span.Source.Path, line + 1, column + 1);
        (IsError, Code, Message) = (diagnostic.IsError, diagnostic.Rule.Code, diagnostic.Message);
        text = DiagnosticFormatter.Format(diagnostic);
    }

    /// <summary>False for a warning.</summary>
    public bool IsError { get; }

    /// <summary>A stable code, such as ML2001.</summary>
    public string Code { get; }

    /// <summary>What is wrong, and how to mend it.</summary>
    public string Message { get; }

    /// <summary>The file's path.</summary>
    public string File { get; }

    /// <summary>Counted from 1.</summary>
    public int Line { get; }

    /// <summary>Counted from 1.</summary>
    public int Column { get; }

    /// <summary>As the command line prints it, with the place marked.</summary>
    public override string ToString() => text;
}
