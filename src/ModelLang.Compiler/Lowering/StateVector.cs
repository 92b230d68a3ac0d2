using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Where each state's elements lie in the state vector.</summary>
internal sealed class StateVector
{
    private readonly LoweredModel model;
    private readonly Dictionary<Symbol, int> offsets = [];

    public StateVector(LoweredModel model)
    {
        this.model = model;
        foreach (State state in model.States)
        {
            offsets[state.Symbol] = Length;
            Length += state.Symbol.Length;
        }
    }

    public int Length { get; }

    /// <summary>A reference to each element, in order.</summary>
    public IReadOnlyList<Expr> Elements => field ??= [.. model.States.SelectMany(state =>
        Enumerable.Range(0, state.Symbol.Length).Select(position => model.Pool.Element(state.Symbol, position)))];

    public int OffsetOf(Symbol state) => offsets[state];

    /// <summary>The place of a reference, present or past, whose indices are numbers.</summary>
    public int IndexOf(Expr element) => offsets[element.Symbol!] + element.Position();
}
