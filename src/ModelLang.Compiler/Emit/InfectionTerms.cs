using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;

namespace ModelLang.Compiler.Emit;

/// <summary>The rates of the infected states in two parts. Each value is added to its target, sign and all.</summary>
internal sealed record InfectionTerms(ImmutableArray<Assignment> New, ImmutableArray<Assignment> Transitions);
