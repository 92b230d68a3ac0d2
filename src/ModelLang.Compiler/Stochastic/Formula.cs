using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>A value that the jump kernel computes for any one turn of its loops.</summary>
/// <param name="Loops">The loops, whose indices are the formula's arguments.</param>
/// <param name="Value">The value.</param>
/// <param name="Ranges">The least and the greatest value that each index takes.</param>
internal sealed record Formula(ImmutableArray<Loop> Loops, Expr Value, (int Low, int High)[] Ranges);
