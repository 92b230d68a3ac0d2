namespace ModelLang;

/// <summary>A model has errors, or breaks an assumption of the analysis that was asked for.</summary>
public sealed class InvalidModelException : Exception
{
    internal InvalidModelException(IReadOnlyList<ModelDiagnostic> diagnostics)
        : base(string.Join('\n', diagnostics)) => Diagnostics = diagnostics;

    /// <summary>Each fault with its place.</summary>
    public IReadOnlyList<ModelDiagnostic> Diagnostics { get; }
}
