using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml;

/// <summary>The text of a converted model, and what the conversion had to assume or drop.</summary>
internal sealed record Conversion(string Text, ImmutableArray<Diagnostic> Warnings);
