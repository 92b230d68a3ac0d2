using System.Collections.Immutable;
using ModelLang.Compiler.Text;
using ModelLang.Runtime.Curves;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>A state, and the setting that holds its initial value.</summary>
internal sealed record State(Symbol Symbol, Symbol Initial, SourceSpan Span)
{
    /// <summary>For a state that the compiler added (an earlier value, a stage), the column it serves.</summary>
    public Symbol? Serves { get; init; }
}

/// <summary>The value of a setting or a <c>let</c>, as a function of one index symbol per axis.</summary>
internal sealed record Definition(Symbol Symbol, ImmutableArray<Symbol> Indices, Expr Value, SourceSpan Span)
{
    public string? Description { get; init; }

    /// <summary>The unit as it was written between braces.</summary>
    public string? Unit { get; init; }

    /// <summary>The loops that cover every element, last index fastest.</summary>
    public ImmutableArray<Loop> Loops => [.. Indices.Zip(Symbol.Axes, (index, axis) =>
        new Loop(index, Value.Pool.Number(axis.Low), Value.Pool.Number(axis.High)))];

    /// <summary>The element that <see cref="Value"/> defines.</summary>
    public Expr Target => Value.Pool.Reference(Symbol, [.. Indices.Select(index => Value.Pool.Reference(index))]);

    /// <summary>A definition that gives every element of a symbol one value.</summary>
    public static Definition Filled(Symbol symbol, Expr value, SourceSpan span) =>
        new(symbol, [.. symbol.Axes.Select(_ => new Symbol("i", Role.Index))], value, span);

    /// <summary>The same symbol with its values listed one by one, last index fastest.</summary>
    public Definition WithElements(IEnumerable<Expr> values)
    {
        ExprPool pool = Value.Pool;
        Expr position = Target.Args.Zip(Symbol.Axes)
            .Aggregate(pool.Zero, (flat, axis) => (axis.Second.Length * flat) + (axis.First - axis.Second.Low));
        return this with { Value = pool.Apply(Op.Pick, pool.Apply(Op.List, [.. values]), position) };
    }

    /// <summary>The value of the element with these indices.</summary>
    public Expr At(ReadOnlySpan<Expr> indices)
    {
        if (indices.IsEmpty)
        {
            return Value;
        }

        var replacements = new Dictionary<Expr, Expr>();
        for (int i = 0; i < indices.Length; i++)
        {
            replacements[Value.Pool.Reference(Indices[i])] = indices[i];
        }

        return Dag.Substitute(Value, replacements);
    }
}

/// <summary>
/// Settings of role <see cref="Role.Clock"/>. Start and end are always defined; the step and the period are NaN
/// where the model gives none. <paramref name="StartIsGiven"/> tells a written start from the default 0.
/// </summary>
internal sealed record Clock(Symbol Start, Symbol End, Symbol Step, Symbol Period, bool StartIsGiven);

/// <summary>
/// A data column against strictly increasing times. A repeating series is closed: its last knot is its first,
/// one period on, and the expression that reads it has already wrapped the time into that range.
/// </summary>
internal sealed record DataSeries(
    Symbol Symbol,
    string File,
    string Column,
    ImmutableArray<double> Times,
    ImmutableArray<double> Values,
    Interpolation Interpolation,
    bool Repeats,
    SourceSpan Span);
