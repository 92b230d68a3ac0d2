using System.Collections.Immutable;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Stochastic;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>
/// Runs the loops of a <see cref="JumpForm"/> to list its jumps and their dependencies. Only these tables grow with
/// the arrays: the code stays one formula for each statement.
/// </summary>
internal sealed class NetworkBuilder
{
    private readonly LoweredModel model;
    private readonly Frame frame;
    private readonly StateReads reads = new();
    private readonly List<int> turns = [];
    private readonly List<Jump> jumps = [];
    private readonly List<SharedValue> lets = [], forcings = [];
    private readonly List<FixedExit> exits = [];
    private readonly List<List<int>?> readers;
    private readonly Dictionary<Symbol, (int First, int Level)> letPlaces = [];
    private readonly bool[] isCount;

    public NetworkBuilder(LoweredModel model, CancellationToken cancellation)
    {
        (this.model, frame) = (model, new Frame(model));
        readers = [.. Enumerable.Repeat<List<int>?>(null, frame.StateCount)];
        isCount = new bool[frame.StateCount];
        foreach (Definition let in model.Lets.Where(let => let.Value.Has(Traits.Varying)))
        {
            AddLet(let, cancellation);
        }

        foreach (Flow flow in model.Flows)
        {
            foreach ((Call call, Evaluator turn) in Calls(flow.Loops, flow.Rate, cancellation))
            {
                Depend(jumps.Count, flow.Rate, turn);
                AddJump(flow, call, turn);
            }
        }

        foreach (Stay stay in model.Stays)
        {
            foreach ((Call call, Evaluator turn) in Calls(stay.Loops, stay.Mean, cancellation))
            {
                exits.Add(new FixedExit(call, Counted(stay.Source, turn), Amounts(stay.Products, [], turn)));
            }
        }
    }

    /// <summary>In the order of their numbers.</summary>
    public List<Formula> Formulas { get; } = [];

    public IReadOnlyList<Jump> Jumps => jumps;

    public JumpNetwork Build(bool hasBurst, IEnumerable<Symbol> remembered) => new()
    {
        Jumps = [.. jumps],
        Lets = [.. lets],
        Forcings = [.. forcings],
        Exits = [.. exits],

        // A formula with no index still points at a turn.
        Turns = [.. turns, 0],
        Readers = [.. readers.Select(list => list?.ToArray() ?? [])],
        IsCount = isCount,
        Living = model.Infected.IsEmpty
            ? [.. Enumerable.Range(0, isCount.Length).Where(state => isCount[state])]
            : [.. model.Infected.SelectMany(one =>
                LoopRunner.Turns(one.Loops).Select(turn => Place(one.Target, turn)))],
        Remembered = [.. remembered.SelectMany(state => Enumerable.Range(frame.OffsetOf(state), state.Length))],
        Shifts = [.. model.Equations.Reverse().SelectMany(shift =>
            LoopRunner.Turns(shift.Loops).Select(turn => (Place(shift.Target, turn), Place(shift.Value, turn))))],
        HasBurst = hasBurst,
        HasTimedConditions = !model.IsDiscrete
            && model.Events.Any(e => e.Kind == Syntax.TriggerKind.When && e.Trigger.Has(Traits.Time)),
        Describe = Describer(model.Flows),
    };

    private static Func<int, string> Describer(ImmutableArray<Flow> flows) => jump =>
    {
        (Flow flow, Evaluator turn) =
            flows.SelectMany(flow => LoopRunner.Turns(flow.Loops), (flow, turn) => (flow, turn)).ElementAt(jump);
        string Side(ImmutableArray<Species> side) => string.Join(" + ", side.Select(one =>
            (one.Count == 1 ? "" : $"{Literals.Of((int)one.Count)} ")
                + one.State.Symbol!.ElementName(turn.Position(one.State))));
        string arrow = $"{Side(flow.Sources)} -> {Side(flow.Products)}".Trim();
        return $"the flow '{arrow}' on line {Literals.Of(flow.Span.Line)}";
    };

    private IEnumerable<(Call Call, Evaluator Turn)> Calls(
        ImmutableArray<Loop> loops, Expr value, CancellationToken cancellation)
    {
        var formula = new Formula(loops, value, [.. loops.Select(_ => (int.MaxValue, int.MinValue))]);
        int number = Formulas.Count;
        foreach (Evaluator turn in LoopRunner.Turns(loops))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Formulas.Count == number)
            {
                Formulas.Add(formula);
            }

            var call = new Call(number, turns.Count);
            for (int i = 0; i < loops.Length; i++)
            {
                int index = (int)turn[loops[i].Index];
                formula.Ranges[i] = (Math.Min(formula.Ranges[i].Low, index), Math.Max(formula.Ranges[i].High, index));
                turns.Add(index);
            }

            yield return (call, turn);
        }
    }

    private void AddLet(Definition let, CancellationToken cancellation)
    {
        int slot = frame.OffsetOf(let.Symbol), level = Dag.Symbols([let.Value])
            .Select(used => letPlaces.TryGetValue(used, out (int First, int Level) place) ? place.Level + 1 : 0)
            .DefaultIfEmpty().Max();
        bool isForcing = let.Value.Has(Traits.Time);
        if (!isForcing)
        {
            letPlaces[let.Symbol] = (readers.Count, level);
        }

        foreach ((Call call, Evaluator turn) in Calls(let.Loops, let.Value, cancellation))
        {
            if (!isForcing)
            {
                Depend(~lets.Count, let.Value, turn);
                readers.Add(null);
            }

            (isForcing ? forcings : lets).Add(new SharedValue(call, slot++, level));
        }
    }

    private void AddJump(Flow flow, Call call, Evaluator turn)
    {
        Amount[] needs = Amounts(flow.Sources, [], turn);
        foreach (Amount need in needs)
        {
            Link(need.State, jumps.Count);
        }

        jumps.Add(new Jump(call, needs, Amounts(flow.Products, flow.Sources, turn), flow.Rate.Has(Traits.Time)));
    }

    // By element and not by expression, since X[a] and X[b] are one state where a = b.
    private Amount[] Amounts(ImmutableArray<Species> gains, ImmutableArray<Species> losses, Evaluator turn) =>
    [
        .. losses.Select(one => new Amount(Counted(one.State, turn), -one.Count))
            .Concat(gains.Select(one => new Amount(Counted(one.State, turn), one.Count)))
            .GroupBy(one => one.State, (state, all) => new Amount(state, all.Sum(one => one.Count)))
            .Where(one => one.Count != 0),
    ];

    private int Place(Expr state, Evaluator turn) => frame.OffsetOf(state.Symbol!) + turn.Position(state);

    private int Counted(Expr state, Evaluator turn)
    {
        int place = Place(state, turn);
        isCount[place] = true;
        return place;
    }

    private void Depend(int reader, Expr value, Evaluator turn) => reads.Visit(value, turn, (symbol, position) =>
    {
        if (symbol.Role == Role.State)
        {
            Link(frame.OffsetOf(symbol) + position, reader);
        }
        else if (letPlaces.TryGetValue(symbol, out (int First, int Level) place))
        {
            Link(place.First + position, reader);
        }
    });

    private void Link(int source, int reader)
    {
        List<int> list = readers[source] ??= [];
        if (list.Count == 0 || list[^1] != reader)
        {
            list.Add(reader);
        }
    }
}
