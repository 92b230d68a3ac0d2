using ModelLang.Compiler.Lowering;
using ModelLang.Engine;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Reporting.Diagram;

/// <summary>An arrow between states. A missing end is the outside.</summary>
/// <param name="From">Where it starts.</param>
/// <param name="To">Where it ends.</param>
/// <param name="Label">Its rate, if it has one.</param>
/// <param name="IsInfluence">Whether nothing moves along it, and one state only appears in another's equation.</param>
internal sealed record Link(string? From, string? To, string Label, bool IsInfluence = false);

/// <summary>A model's flow diagram or life-cycle graph. Beyond a few elements, an array is one box.</summary>
internal sealed class StateGraph
{
    private const int MostElements = 16, MostWork = 20_000, LongestLabel = 30;

    private readonly LoweredModel model;
    private readonly bool showsElements;
    private readonly List<Link> links = [];

    public StateGraph(Workspace workspace)
    {
        model = workspace.Declared;
        bool isSmall = model.States.Sum(state => state.Symbol.Length) <= MostElements && LoopCost.Of(model) <= MostWork;
        bool isWrittenOut = model.Flows.All(flow => flow.Loops.IsEmpty) && model.Stays.All(stay => stay.Loops.IsEmpty);
        showsElements = isSmall && isWrittenOut;
        Nodes = [.. model.States.SelectMany(state => Enumerable
            .Range(0, showsElements ? state.Symbol.Length : 1)
            .Select(position => NameOf(model.Pool.Element(state.Symbol, position))))];
        Infected = [.. model.Infected.SelectMany(one => LoopRunner.Positions(one.Loops, one.Target)
            .Select(position => NameOf(model.Pool.Element(one.Target.Symbol!, position))))];
        AddFlows();
        if (showsElements)
        {
            AddElementEquations(workspace.EvaluateSettings());
        }
        else
        {
            AddArrayEquations();
        }
    }

    public IReadOnlyList<string> Nodes { get; }

    public HashSet<string> Infected { get; }

    public IReadOnlyList<Link> Links => field ??= [.. links.Distinct()];

    private static string Label(Expr value, int line) => TextPrinter.TryPrint(value, LongestLabel) ?? $"line {line}";

    private static IEnumerable<Expr> StatesIn(Expr value) =>
        Dag.PostOrder([value]).Where(node => node.Op is Op.Reference or Op.Past && node.Symbol!.Role == Role.State);

    private string NameOf(Expr state) => !showsElements
        ? state.Symbol!.Name + (state.Symbol.Axes.IsEmpty ? "" : $" ×{state.Symbol.Length}")
        : state.Symbol!.ElementName(Math.Max(0, state.Position()));

    private void AddFlows()
    {
        foreach (Flow flow in model.Flows)
        {
            Species[] changes = [.. RateTerms.NetChanges(flow)];
            Connect(changes.Where(one => one.Count < 0), changes.Where(one => one.Count > 0),
                Label(flow.Rate, flow.Span.Line));
        }

        foreach (Stay stay in model.Stays)
        {
            string mean = Label(stay.Mean, stay.Span.Line);
            string label = stay.Kind == StayKind.Fixed ? $"after fixed({mean})"
                : $"after erlang({stay.Stages}, {mean})";
            Connect([new Species(stay.Source, 1)], stay.Products, label);
        }

        void Connect(IEnumerable<Species> sources, IEnumerable<Species> products, string label) => links.AddRange(
            from source in sources.Select(one => NameOf(one.State)).DefaultIfEmpty()
            from product in products.Select(one => NameOf(one.State)).DefaultIfEmpty()
            where source is not null || product is not null
            select new Link(source, product, label));
    }

    // In a map, a constant derivative is an entry of the projection matrix: an arrow of the life cycle.
    private void AddElementEquations(Evaluator settings)
    {
        var unroller = new Unroller(model);
        foreach (Assignment equation in unroller.Unroll(model.Equations))
        {
            foreach (Expr source in StatesIn(equation.Value))
            {
                Expr? entry = model.IsDiscrete ? Derivative.Of(unroller.WithoutMarks(equation.Value), source) : null;
                if (entry is null || entry.Has(Traits.State))
                {
                    AddInfluence(source, equation.Target);
                    continue;
                }

                double value = entry.Has(Traits.Varying) ? double.NaN : settings.Evaluate(entry);
                string label = Label(entry, equation.Span.Line);
                bool isPlain = !label.Contains('[') && !label.StartsWith("line ", StringComparison.Ordinal);
                if (value != 0)
                {
                    links.Add(new Link(
                        NameOf(source), NameOf(equation.Target),
                        isPlain || double.IsNaN(value) ? label : value.Show(4)));
                }
            }
        }
    }

    private void AddArrayEquations()
    {
        var inliner = new LetInliner(model.Lets);
        foreach (Assignment equation in model.Equations)
        {
            foreach (Expr source in StatesIn(inliner.Inline(equation.Value)))
            {
                AddInfluence(source, equation.Target);
            }
        }
    }

    private void AddInfluence(Expr source, Expr target) =>
        links.Add(new Link(NameOf(source), NameOf(target), "", IsInfluence: true));
}
