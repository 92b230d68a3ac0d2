using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>
/// The linear chain: a compartment E with an Erlang stay becomes the stages E_1, E_2, ..., and E becomes the
/// <c>let</c> that adds them up. Arrivals enter the first stage, and other exits draw from every stage.
/// </summary>
internal sealed class ErlangStages
{
    private readonly ExprPool pool;
    private readonly State compartment;
    private readonly Symbol first;
    private readonly Symbol total;
    private readonly HashSet<string> names;

    // The later stages of the whole array (under the key −1), or of single elements by position.
    private readonly Dictionary<int, Symbol[]> later = [];
    private readonly Dictionary<Expr, Expr> rewritten = [];
    private readonly Definition sum;

    private ErlangStages(LoweredModel model, State compartment, bool wholeArray)
    {
        pool = model.Pool;
        this.compartment = compartment;
        Symbol symbol = compartment.Symbol;
        names = [.. model.Settings.Concat(model.Lets).Select(definition => definition.Symbol.Name)];
        first = NewStage($"{symbol.Name}_1", symbol.Axes);
        total = new Symbol(symbol.Name, Role.Let, symbol.Axes) { Carries = Traits.State };
        foreach (Stay stay in model.Stays.Where(IsOwn))
        {
            int key = wholeArray ? -1 : stay.Source.Position();
            string stem = wholeArray ? symbol.Name : $"{symbol.Name}_{key + 1}";
            if (!later.ContainsKey(key))
            {
                later[key] = [.. Enumerable.Range(2, stay.Stages - 1)
                    .Select(stage => NewStage($"{stem}_{stage}", wholeArray ? symbol.Axes : []))];
            }
        }

        var blank = Definition.Filled(total, pool.Zero, compartment.Span);
        sum = wholeArray
            ? blank with { Value = pool.Total(Stages(blank.Target)) }
            : blank.WithElements(
                Enumerable.Range(0, total.Length).Select(i => pool.Total(Stages(pool.Element(total, i)))));
    }

    public static LoweredModel Expand(LoweredModel model)
    {
        while (model.Stays.FirstOrDefault(stay => stay.Kind == StayKind.Erlang) is Stay next)
        {
            Symbol symbol = next.Source.Symbol!;
            Stay[] own = [.. model.Stays.Where(stay => stay.Source.Symbol == symbol)];
            bool wholeArray = own.All(stay => stay.Kind == StayKind.Erlang && stay.Stages == next.Stages)
                && own.Sum(stay => LoopRunner.Turns(stay.Loops).Count()) == symbol.Length;
            model = wholeArray ? model : Unroller.Whole(model);
            if (model.Flows.Length + model.Stays.Sum(stay => (long)stay.Stages) > ModelSize.MostOperations)
            {
                throw ModelSize.TooLong(next.Span);
            }

            model = new ErlangStages(model, model.States.First(state => state.Symbol == symbol), wholeArray)
                .Apply(model);
        }

        return model;
    }

    private LoweredModel Apply(LoweredModel model)
    {
        State[] added = [.. later.Values.SelectMany(stages => stages).Select(stage =>
            new State(stage, new Symbol(stage.Name, Role.Initial, stage.Axes), compartment.Span) { Serves = total })];
        var inliner = new Lazy<LetInliner>(() => new LetInliner(model.Lets));

        // A reaction between staged compartments multiplies their stages. One flow past the limit gets it refused.
        IEnumerable<Flow> flows =
            model.Flows.SelectMany(flow => Split(flow, inliner)).Take(ModelSize.MostOperations + 1);
        string? description = model.Settings.First(setting => setting.Symbol == compartment.Initial).Description;
        return model with
        {
            States = [.. model.States.SelectMany(state =>
                state == compartment ? added.Prepend(state with { Symbol = first, Serves = total }) : [state])],
            Settings =
                [.. model.Settings, .. added.Select(stage => Definition.Filled(stage.Initial, pool.Zero, stage.Span))],
            Lets = [sum with { Description = description },
                .. model.Lets.Select(let => let with { Value = Read(let.Value) })],
            Columns = [.. model.Columns.Select(column => column == compartment.Symbol ? total : column)],
            Equations = Rewrite(model.Equations),
            Flows = [.. flows, .. model.Stays.Where(IsOwn).SelectMany(Chain)],
            Stays = [.. model.Stays.Where(stay => !IsOwn(stay))
                .Select(stay => stay with { Source = Enter(stay.Source), Products = Enter(stay.Products) })],
            StayLengths =
                [.. model.StayLengths.Select(one => one with { Source = Enter(one.Source), Mean = Read(one.Mean) })],
            Events = [.. model.Events.Select(
                e => e with { Trigger = Read(e.Trigger), Assignments = Rewrite(e.Assignments) })],
            Histories = Rewrite(model.Histories),
            Infected = [.. model.Infected.SelectMany(selection =>
                StagesOrSelf(selection.Target).Select(stage => selection with { Target = stage }))],
            DiseaseFree = [.. model.DiseaseFree.SelectMany(set => StagesOrSelf(set.Target).Select((stage, i) =>
                set with { Target = stage,
                    Value = i == 0 ? Dag.Rewrite(set.Value, Traits.State, Enter) : pool.Zero }))],
        };
    }

    private bool IsOwn(Stay stay) => stay.Kind == StayKind.Erlang && IsOwn(stay.Source);

    private bool IsOwn(Expr node) => node.Symbol == compartment.Symbol;

    private Symbol NewStage(string name, ImmutableArray<Axis> axes)
    {
        while (!names.Add(name))
        {
            name += "_";
        }

        return new Symbol(name, Role.State, axes);
    }

    private Expr[] Stages(Expr element) =>
    [
        pool.Reference(first, element.Indices),
        .. later.TryGetValue(-1, out Symbol[]? arrays)
            ? arrays.Select(stage => pool.Reference(stage, element.Indices))
            : later.GetValueOrDefault(element.Position(), []).Select(stage => pool.Reference(stage)),
    ];

    private Expr[] StagesOrSelf(Expr element) => IsOwn(element) ? Stages(element) : [element];

    private Expr Read(Expr expression) => Dag.Rewrite(
        expression,
        Traits.State | Traits.Past,
        node => !IsOwn(node) ? node
            : node.Op == Op.Past ? new LetInliner([]).At(sum.At(node.Indices), node.Args[0])
            : pool.Reference(total, node.Indices),
        rewritten);

    private Expr Enter(Expr node) => IsOwn(node) ? pool.Reference(first, node.Indices) : node;

    private ImmutableArray<Species> Enter(ImmutableArray<Species> species) =>
        [.. species.Select(one => one with { State = Enter(one.State) })];

    private ImmutableArray<Assignment> Rewrite(ImmutableArray<Assignment> assignments) =>
        [.. assignments.Select(one => one with { Target = Enter(one.Target), Value = Read(one.Value) })];

    private IEnumerable<Flow> Chain(Stay stay)
    {
        Expr[] stages = Stages(stay.Source);
        return stages.Select((stage, i) => new Flow(
            stay.Loops,
            [new Species(stage, 1)],
            i + 1 < stages.Length ? [new Species(stages[i + 1], 1)] : Enter(stay.Products),
            stay.Stages / stay.Mean * stage,
            stay.Span));
    }

    // An occupant on both sides of a reaction keeps its stage, so only the net change of the compartment counts.
    private IEnumerable<Flow> Split(Flow flow, Lazy<LetInliner> inliner)
    {
        if (!flow.Sources.Concat(flow.Products).Any(species => IsOwn(species.State)))
        {
            return [flow with { Rate = Read(flow.Rate) }];
        }

        Species[] changes = [.. RateTerms.NetChanges(flow).Where(change => IsOwn(change.State))];
        IEnumerable<Flow> parts =
        [
            flow with
            {
                Sources = flow.Sources.RemoveAll(source => IsOwn(source.State)),
                Products =
                    [.. flow.Products.Where(p => !IsOwn(p.State)), .. Enter([.. changes.Where(c => c.Count > 0)])],
            },
        ];
        foreach (Species loss in changes.Where(change => change.Count < 0))
        {
            parts = parts.SelectMany(part =>
            {
                Expr each = PerCapita.Of(inliner.Value.Inline(part.Rate), loss.State);
                return Stages(loss.State).Select(stage =>
                    part with { Sources = part.Sources.Add(new Species(stage, -loss.Count)), Rate = each * stage });
            });
        }

        return parts.Select(part => part with { Rate = Read(part.Rate) });
    }
}
