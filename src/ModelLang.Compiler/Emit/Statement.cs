using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>One line of a kernel method, for each turn of the loops.</summary>
/// <param name="Loops">The loops around it.</param>
/// <param name="Target">The element that the line is about, if any.</param>
/// <param name="Value">The value that it stores.</param>
/// <param name="Spell">Makes the line from the target's address and the value's code.</param>
internal sealed record Statement(
    ImmutableArray<Loop> Loops, Expr? Target, Expr Value, Func<string, string, string> Spell)
{
    /// <summary>Computes a <c>let</c> into its place in the frame.</summary>
    public static Statement Define(Definition let) =>
        new(let.Loops, let.Target, let.Value, (address, value) => $"p[{address}] = {value};");

    public static Statement Set(Assignment assignment) =>
        new(assignment.Loops, assignment.Target, assignment.Value, (address, value) => $"result[{address}] = {value};");

    public static Statement Add(Assignment term) => term.Value.Op == Op.Negate
        ? new(term.Loops, term.Target, term.Value.Args[0], (address, value) => $"result[{address}] -= {value};")
        : new(term.Loops, term.Target, term.Value, (address, value) => $"result[{address}] += {value};");
}
