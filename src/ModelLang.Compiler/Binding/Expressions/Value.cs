using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>
/// A number, or a whole array as the formula of the element with the indices <paramref name="Indices"/>.
/// </summary>
internal sealed record Value(Expr Body, ImmutableArray<Axis> Axes, ImmutableArray<Symbol> Indices)
{
    public Value(Expr body)
        : this(body, [], [])
    {
    }

    /// <summary>For a label or a loop variable, the index in which it is a position.</summary>
    public Axis? Position { get; init; }

    public bool IsArray => !Axes.IsEmpty;

    public double Length => Axes.Aggregate(1.0, (length, axis) => length * axis.Length);

    /// <summary>The loops that cover every element, last index fastest.</summary>
    public ImmutableArray<Loop> Loops => [.. Indices.Zip(Axes, (index, axis) =>
        new Loop(index, Body.Pool.Number(axis.Low), Body.Pool.Number(axis.High)))];

    public Expr[] IndexReferences => [.. Indices.Select(index => Body.Pool.Reference(index))];

    public Expr At(params ReadOnlySpan<Expr> indices)
    {
        var replacements = new Dictionary<Expr, Expr>();
        for (int i = 0; i < Indices.Length; i++)
        {
            if (Body.Pool.Reference(Indices[i]) is var own && own != indices[i])
            {
                replacements[own] = indices[i];
            }
        }

        return replacements.Count == 0 ? Body : Dag.Substitute(Body, replacements);
    }

    /// <summary>Every element, last index fastest.</summary>
    public IEnumerable<Expr> Elements() =>
        LoopRunner.Turns(Loops).Select(turn => At([.. Indices.Select(index => Body.Pool.Number(turn[index]))]));
}
