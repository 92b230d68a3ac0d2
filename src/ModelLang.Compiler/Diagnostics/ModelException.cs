using System.Collections.Immutable;

namespace ModelLang.Compiler.Diagnostics;

/// <summary>Stops a request that the model's text does not allow, with the places at fault.</summary>
internal sealed class ModelException(params ImmutableArray<Diagnostic> diagnostics) : Exception(diagnostics[0].Message)
{
    public ImmutableArray<Diagnostic> Diagnostics { get; } = diagnostics;
}
