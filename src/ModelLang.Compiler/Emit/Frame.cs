using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// Gives each symbol its place in the state vector or the frame, and a C# constant that names the place.
/// </summary>
internal sealed class Frame
{
    private static readonly string[] Reserved = ["State", "Slot"];

    private readonly LoweredModel model;
    private readonly Dictionary<Symbol, (int Offset, string Constant)> places = [];

    public Frame(LoweredModel model)
    {
        this.model = model;
        Identifiers states = new(Reserved), slots = new(Reserved);
        foreach (State state in model.States)
        {
            places[state.Symbol] = (StateCount, states.Take(state.Symbol.Name));
            StateCount += state.Symbol.Length;
        }

        Clock clock = model.Clock;
        Place([clock.Start, clock.End, clock.Step, clock.Period], "run_");
        Place(model.States.Select(state => state.Initial), "initial_");
        Place(Parameters.Select(parameter => parameter.Symbol), "");
        SettingCount = Length;
        Place(model.Lets.Select(let => let.Symbol), "");

        void Place(IEnumerable<Symbol> symbols, string prefix)
        {
            foreach (Symbol symbol in symbols)
            {
                places[symbol] = (Allocate(symbol.Length), slots.Take(prefix + symbol.Name));
            }
        }
    }

    public int StateCount { get; }

    public int SettingCount { get; }

    /// <summary>The frame's length so far; working space makes it grow.</summary>
    public int Length { get; private set; }

    /// <summary>The default columns in order, then the other states, the settings and the other <c>let</c>s.</summary>
    public IEnumerable<Variable> Variables
    {
        get
        {
            HashSet<Symbol> columns = [.. model.Columns];
            return model.Columns
                .Concat(model.States.Select(state => state.Symbol))
                .Concat(Parameters.Select(parameter => parameter.Symbol))
                .Concat(model.Lets.Select(let => let.Symbol))
                .Concat(model.States.Select(state => state.Initial))
                .Distinct()
                .Select(symbol => new Variable(
                    symbol.Name,
                    KindOf(symbol),
                    OffsetOf(symbol),
                    [.. symbol.Axes.Select(axis => new Dimension(axis.Low, axis.Length, axis.Labels))],
                    columns.Contains(symbol)));
        }
    }

    // Declaration order, so that a parameter which a later pass adds leaves the other slots as they are.
    private IEnumerable<Definition> Parameters => model.Settings
        .Where(setting => setting.Symbol.Role == Role.Parameter)
        .OrderBy(setting => setting.Symbol.Name == StayExpansion.GrowthRate)
        .ThenBy(setting => setting.Span.Source == model.Span.Source ? setting.Span.Start : -1);

    public int Allocate(int length) => (Length += length) - length;

    public int OffsetOf(Symbol symbol) => places[symbol].Offset;

    /// <summary>The offset as C#: <c>State.S</c>, <c>Slot.beta</c>.</summary>
    public string ConstantOf(Symbol symbol) =>
        (symbol.Role == Role.State ? "State." : "Slot.") + places[symbol].Constant;

    public IEnumerable<string> Declarations(bool ofStates) => places
        .Where(place => place.Key.Role == Role.State == ofStates)
        .Select(place => $"public const int {place.Value.Constant} = {Literals.Of(place.Value.Offset)};");

    private static VariableKind KindOf(Symbol symbol) => symbol.Role switch
    {
        Role.State => VariableKind.State,
        Role.Initial => VariableKind.Initial,
        Role.Let => VariableKind.Let,
        _ => VariableKind.Parameter,
    };
}
