using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Binds the declarations, then the other statements, and puts the lowered model together.</summary>
internal sealed class ModelBuilder(Binder binder)
{
    private readonly EquationBinder equations = new(binder);
    private readonly FlowBinder flows = new(binder);
    private readonly EventBinder events = new(binder);
    private readonly AnnotationBinder annotations = new(binder);

    private bool HasErrors =>
        binder.Problems.ErrorCount > 0 || binder.Sources.Trees.Exists(tree => tree.Diagnostics.Any(one => one.IsError));

    /// <summary>Null when there are errors.</summary>
    public static LoweredModel? Build(Binder binder) => new ModelBuilder(binder).Build();

    private LoweredModel? Build()
    {
        ModelStatement? heading = binder.Clock.Only<ModelStatement>("model");
        heading = heading?.Span.Source == binder.Sources.Main ? heading : null;
        SourceSpan span = heading?.Span ?? new SourceSpan(binder.Sources.Main, 0, 0);

        binder.Declarations.BindAll();
        if (binder.Declarations.HasTooManyStates)
        {
            return null;
        }

        List<Definition> clock = binder.Clock.Bind(span);
        equations.LinkDerivatives();
        binder.Sources.Statements.ForEach(Bind);
        binder.Targets.CheckDynamics();
        binder.Starts.Check();
        if (binder.Names.All.Count == 0 && !HasErrors)
        {
            binder.Fail(NameRules.Empty, span, "The model declares nothing. Start with a state and its equation, "
                + "such as \"state x = 1\" and \"x' = -x\".");
        }

        if (HasErrors)
        {
            return null;
        }

        List<Assignment> lags = binder.Lags.Finish(annotations.Histories);
        List<Definition> settings = InOrder([.. clock, .. binder.Declarations.Settings]);
        if (HasErrors)
        {
            return null;
        }

        WarnOfUnusedParameters();
        OrderedDictionary<Symbol, State> states = binder.Declarations.States;
        return new LoweredModel
        {
            Name = heading?.Name.Name ?? Path.GetFileNameWithoutExtension(binder.Sources.Main.Path),
            Span = span,
            Pool = binder.Pool,
            Clock = binder.Starts.AreWritten ? binder.Clock.Symbols with { StartIsGiven = true } : binder.Clock.Symbols,
            Description = heading?.Description,
            IsDiscrete = binder.Clock.IsDiscrete,
            States =
            [
                .. Declared(NameKind.State).Select(state => states[state]),
                .. states.Values.Where(state => state.Serves is not null),
            ],
            Settings = [.. settings],
            Lets = [.. binder.Timing.Lets],
            Columns = [.. Declared(NameKind.State), .. Declared(NameKind.Output)],
            Equations = [.. equations.Equations, .. lags],
            Flows = [.. flows.Flows],
            Stays = [.. flows.Stays],
            StayLengths = [.. flows.Lengths],
            Events = [.. events.Events],
            Histories = binder.Clock.IsDiscrete ? [] : [.. annotations.Histories],
            Series = [.. binder.Data.AllSeries],
            Infected = [.. annotations.Infected],
            DiseaseFree = [.. annotations.DiseaseFree],
            Places = binder.Places,
        };
    }

    private IEnumerable<Symbol> Declared(NameKind kind) =>
        binder.Names.All.Where(entity => entity.Kind == kind).Select(entity => entity.Symbol!);

    private void Bind(StatementSyntax statement)
    {
        switch (statement)
        {
            case EquationStatement equation:
                equations.Bind(equation);
                break;
            case FlowStatement flow:
                flows.Bind(flow);
                break;
            case EventStatement change:
                events.Bind(change);
                break;
            case HistoryStatement history:
                annotations.Bind(history);
                break;
            case InfectedStatement infected:
                annotations.Bind(infected);
                break;
            case DiseaseFreeStatement diseaseFree:
                annotations.Bind(diseaseFree);
                break;
        }
    }

    // A cycle can still run through the start time or a history, which are no declarations.
    private List<Definition> InOrder(List<Definition> settings)
    {
        var bySymbol = settings.ToDictionary(setting => setting.Symbol);
        return Ordering.UsedFirst(
            settings,
            setting => Dag.Symbols([setting.Value]).Where(bySymbol.ContainsKey).Select(symbol => bySymbol[symbol]),
            cycle => binder.Fail(NameRules.Cycle, cycle[0].Span, Ordering.DescribeCycle(cycle.Select(Name))
                + " Give one of these a plain number."));

        static string Name(Definition one) => one.Symbol.Role == Role.Clock ? "the start time" : one.Symbol.Name;
    }

    // A file without results is a library, whose parameters are for others to use.
    private void WarnOfUnusedParameters()
    {
        bool hasResults = binder.Names.All.Exists(entity => entity.Kind is NameKind.State or NameKind.Output);
        foreach (Entity unused in binder.Names.All.Where(entity => hasResults
            && entity is { Kind: NameKind.Parameter, IsUsed: false }
            && entity.Declaration.Span.Source == binder.Sources.Main))
        {
            binder.Fail(NameRules.Unused, unused.Declaration.Span, $"Nothing uses '{unused.Name}', so setting it "
                + "changes nothing. Use it or remove it.");
        }
    }
}
