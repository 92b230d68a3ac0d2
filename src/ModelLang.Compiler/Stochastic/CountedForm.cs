using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>
/// A model with its reactions as jumps of molecules. A concentration's state becomes its amount, and its name goes
/// to a <c>let</c> and to the parameter that starts it, so it is read and set as before.
/// </summary>
internal sealed class CountedForm(LoweredModel model, Evaluator settings)
{
    private static readonly DiagnosticRule NoMolecules = new(
        "ML4805",
        "A reaction does not say how molecules jump",
        "A stochastic run counts the molecules of a concentration, so all its flows must give it one fixed volume "
        + "with `per_volume`. It runs the two directions of a `reversible` rate apart, so that rate must be a "
        + "difference in which each side vanishes with its own reactants.");

    private readonly LetInliner lets = new(model.Lets);
    private readonly Dictionary<Symbol, Expr> volumes = [];
    private readonly Dictionary<Symbol, State> amounts = [];
    private readonly Dictionary<Expr, Expr> renamed = [];

    private ExprPool Pool => model.Pool;

    /// <exception cref="ModelException">The model has no stochastic form.</exception>
    public LoweredModel Build()
    {
        JumpRules.Check(model);
        Flow[] flows = [.. model.Flows.Where(flow => flow.Reaction is null)];
        foreach (Flow flow in flows.Concat(
            model.Stays.Select(stay => new Flow([], [new(stay.Source, 1)], stay.Products, Pool.One, stay.Span))))
        {
            flow.Sources.Concat(flow.Products).ToList().ForEach(one => NoteVolume(one, Pool.One, flow.Span));
        }

        flows =
            [.. flows, .. model.Flows.Select(flow => flow.Reaction).OfType<Reaction>().Distinct().SelectMany(Jumps)];
        List<Definition> starts = [], concentrations = [];
        foreach (State state in model.States.Where(one => volumes.GetValueOrDefault(one.Symbol) is { IsOne: false }))
        {
            string name = $"{state.Symbol.Name} * {VolumeName(volumes[state.Symbol])}";
            State amount = amounts[state.Symbol] = new(new(name, Role.State), new(name, Role.Initial), state.Span);
            var let = new Symbol(state.Symbol.Name, Role.Let) { Carries = Traits.State | Traits.Setting };
            renamed[Pool.Reference(state.Symbol)] = Pool.Reference(let);
            renamed[Pool.Reference(state.Initial)] = Pool.Reference(new Symbol(let.Name, Role.Parameter));
            starts.Add(new(amount.Initial, [], Pool.Reference(state.Initial) * volumes[state.Symbol], state.Span));
            concentrations.Add(new(let, [], Pool.Reference(amount.Symbol) / volumes[state.Symbol], state.Span));
        }

        return model with
        {
            States = [.. model.States.Select(state => amounts.GetValueOrDefault(state.Symbol, state))],
            Settings = [.. model.Settings.Concat(starts).Select(Rename)],
            Lets = [.. concentrations.Concat(model.Lets).Select(Rename)],
            Columns = [.. model.Columns.Select(Rename)],
            Flows = [.. flows.Select(flow => flow with
            {
                Sources = Counted(flow.Sources), Products = Counted(flow.Products), Rate = Rename(flow.Rate),
            })],
            Stays = [.. model.Stays.Select(stay => stay with { Mean = Rename(stay.Mean) })],
            StayLengths = [.. model.StayLengths.Select(length => length with { Mean = Rename(length.Mean) })],
            Events = [.. model.Events.Select(one => one with
            {
                Trigger = Rename(one.Trigger),
                From = one.From is null ? null : Rename(one.From),
                Assignments = [.. one.Assignments.Select(Counted)],
            })],
            Infected = [.. model.Infected.Select(one => one with { Target = Counted(one.Target) })],
            Histories = [.. model.Histories.Select(Counted)],
            DiseaseFree = [],
        };
    }

    private static string VolumeName(Expr volume) => volume.Symbol?.Name ?? "its volume";

    private Flow[] Jumps(Reaction reaction)
    {
        Flow flow = reaction.Whole;
        Expr holds = Pool.One;
        var scaled = new List<Species>();
        foreach ((Species one, Expr volume) in flow.Sources.Concat(flow.Products).Zip(reaction.Volumes))
        {
            (Expr size, Expr factor) = Reaction.Scale(volume);
            NoteVolume(one, lets.Inline(size), flow.Span);
            double times = settings.Evaluate(lets.Inline(factor)), count = one.Count * times;
            if (!(count >= 0 && double.IsInteger(count)))
            {
                throw Refusal(flow.Span, $"a jump of this flow does not move a fixed, whole number of "
                    + $"'{one.State.Symbol}'; write that number before the state, and not in its volume");
            }

            // Counts are compiled in, so a sweep that changes one must fail.
            Expr isSame = Pool.Apply(Op.Equal, factor, Pool.Number(times));
            holds = holds.IsOne ? isSame : isSame.IsOne ? holds : Pool.Apply(Op.And, holds, isSame);
            scaled.Add(one with { Count = count });
        }

        flow = flow with
        {
            Sources = [.. scaled[..flow.Sources.Length].Where(one => one.Count > 0)],
            Products = [.. scaled[flow.Sources.Length..].Where(one => one.Count > 0)],
        };
        Flow[] jumps = !reaction.IsReversible ? [flow]
            : Directions.Of(flow with { Rate = lets.Inline(flow.Rate) }) ?? throw Refusal(flow.Span, "the forward and "
                + "the backward rate of this reaction cannot be told apart; for a stochastic run write it as two "
                + "flows, or remove 'reversible' if it runs one way");
        Expr none = Pool.Number(double.NaN);
        return [.. jumps.Select(one => one with { Rate = Pool.Apply(Op.If, holds, one.Rate, none) })];
    }

    private void NoteVolume(Species species, Expr volume, SourceSpan span)
    {
        Symbol state = species.State.Symbol!;
        if (volume.Has(Traits.Varying) || (!volumes.TryAdd(state, volume) && volumes[state] != volume))
        {
            throw Refusal(span, $"a stochastic run counts the molecules of '{state}', so it needs the same fixed "
                + "volume in each of its flows; give it one with per_volume, or make its amount the state");
        }
    }

    private static ModelException Refusal(SourceSpan span, string message) => new(NoMolecules.At(span, message));

    private Expr Rename(Expr value) => Dag.Rewrite(
        value,
        Traits.State | Traits.Past | Traits.Setting,
        node => node.Op == Op.Past && amounts.TryGetValue(node.Symbol!, out State? amount)
            ? Pool.Past(amount.Symbol, node.Args[0]) / Rename(volumes[node.Symbol!])
            : node,
        renamed);

    private Symbol Rename(Symbol symbol) => symbol.Axes.IsEmpty ? Rename(Pool.Reference(symbol)).Symbol! : symbol;

    private Definition Rename(Definition one) => one with { Symbol = Rename(one.Symbol), Value = Rename(one.Value) };

    private Expr Counted(Expr state) =>
        amounts.TryGetValue(state.Symbol!, out State? amount) ? Pool.Reference(amount.Symbol) : state;

    private ImmutableArray<Species> Counted(ImmutableArray<Species> side) =>
        [.. side.Select(one => one with { State = Counted(one.State) })];

    private Assignment Counted(Assignment one) => one with
    {
        Target = Counted(one.Target),
        Value = Rename(one.Value * volumes.GetValueOrDefault(one.Target.Symbol!, Pool.One)),
    };
}
