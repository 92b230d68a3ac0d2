using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;

namespace ModelLang.Engine;

/// <summary>The name of each element of the state vector, and the statement that changes it.</summary>
internal sealed class StateTable(LoweredModel model)
{
    public ImmutableArray<string> Names { get; } =
        [.. model.States
            .SelectMany(state => Enumerable.Range(0, state.Symbol.Length).Select(state.Symbol.ElementName))];

    /// <summary>The state's equation if it has just one, and else its declaration.</summary>
    public SourceSpan PlaceOf(int element)
    {
        State state = model.States.SelectMany(state => Enumerable.Repeat(state, state.Symbol.Length))
            .ElementAt(element);
        return model.Equations.Where(equation => equation.Target.Symbol == state.Symbol).ToArray() is [Assignment only]
            ? only.Span
            : state.Span;
    }
}
