using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Equilibria;

/// <summary>Makes a model ready for questions about its equilibria, or says why it has none to study.</summary>
internal sealed class SteadySetup
{
    private const int MostStates = 400;
    private const double LargestModel = 3e6;

    private readonly Workspace workspace;
    private readonly Unroller? delayed;

    /// <param name="workspace">The model.</param>
    /// <param name="box">The ranges that the user gave.</param>
    /// <param name="settings">The values at which to look for conserved totals and for dependence on time.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="ModelException">It depends on time, or has events that matter in the long run.</exception>
    /// <exception cref="ArithmeticException">It is too large, or cannot be evaluated.</exception>
    public SteadySetup(
        Workspace workspace, ImmutableArray<NamedRange> box, Settings settings, CancellationToken cancellation)
    {
        this.workspace = workspace;
        LoweredModel staged = workspace.Staged;
        CheckSize(workspace);
        if (staged.Events.FirstOrDefault(one => one.Kind != TriggerKind.At) is ModelEvent recurring)
        {
            throw new ModelException(SteadyRules.Recurs(recurring.Span));
        }

        bool hasStays = !staged.Stays.IsEmpty;
        Unrolled = new Unroller(StayExpansion.ToRates(staged, withGrowthRate: false));
        delayed = hasStays ? new Unroller(workspace.Delayed) : null;
        Structure = StructureAt(settings, cancellation);
        if (staged.Events is [ModelEvent first, ..] && !Structure.Totals.IsEmpty)
        {
            throw new ModelException(SteadyRules.MayChangeTotal(first.Span));
        }

        // The form with a growth rate, left at 0, is the one that is defined where a stay has no other exit.
        CompiledModel code =
            hasStays ? workspace.Compile(StayExpansion.ToRates(staged, withGrowthRate: true)) : workspace.Runner;
        Names = new StateNames(staged, code.Layout, Structure.States);
        var linear = new Linearization(code, settings);
        double[] initial = [.. Structure.States.Select(place => linear.InitialState[place])];
        if (Array.FindIndex(initial, x => !double.IsFinite(x)) is >= 0 and int undefined)
        {
            throw new ArithmeticException($"the initial value of '{Names.Studied[undefined]}' is not a finite number");
        }

        double usual = initial.Where(x => x != 0).Select(Math.Abs).DefaultIfEmpty(1).Min();
        Model = new SteadyModel
        {
            Code = code,
            Settings = settings,
            States = Structure.States,
            Totals = Structure.Totals,
            Region = SearchRegion.Of(workspace, Structure.States, initial, box),
            Typical = [.. initial.Select(x => x == 0 ? usual : Math.Abs(x))],
            HasSwitches = Dag.PostOrder(Unrolled.Rates).Exists(node =>
                node.Op is >= Op.Abs and <= Op.If && node.Has(Traits.State | Traits.Past)),
            Stays = hasStays ? CompileDelays() : null,
            Cancellation = cancellation,
        };
        bool hasIntegrals = Unrolled.Rates.Any(rate => rate.Has(Traits.Integral));
        if (Autonomy.DependsOnTime(Model, hasIntegrals))
        {
            Assignment[] terms = [.. RateTerms.Of(staged).Where(term => term.Value.Has(Traits.Time))];
            throw new ModelException(SteadyRules.ChangesWithTime(
                terms.OrderBy(term => term.Value.Has(Traits.Past)).Select(term => term.Span)
                    .FirstOrDefault(staged.Span)));
        }

        Model = !hasIntegrals ? Model : Model with
        {
            Panels = Autonomy.Panels(Model) ?? throw new ArithmeticException(
                "an integral over the past cannot be computed to ten digits; split it at each kink or jump"),
        };
    }

    public SteadyModel Model { get; }

    public SteadyStructure Structure { get; }

    public StateNames Names { get; }

    /// <summary>The model, with its fixed stays as rates.</summary>
    public Unroller Unrolled { get; }

    /// <summary>What a reader should know of how the model was taken.</summary>
    public IEnumerable<string> Remarks(bool withAmounts = true)
    {
        double[] initial = new SteadySystem(Model).Initial;
        foreach (Total total in Model.Totals)
        {
            double amount = total.Weights.Zip(initial, (weight, x) => weight * x).Sum();
            string value = withAmounts ? " " + amount.Show() : "";
            yield return $"{Names.Sum(total.Weights)} is conserved, and keeps its initial value{value}.";
        }

        if (!Names.Counters.IsEmpty)
        {
            yield return $"No rate depends on {Sentences.List(Names.Counters)}: what only accumulates is left out.";
        }

        if (!workspace.Staged.Events.IsEmpty)
        {
            yield return "The model's events each fire once, so they do not change its equilibria.";
        }

        if (Model.Stays is not null)
        {
            yield return "Fixed stays are taken in their integral form, which has no spurious equilibria or roots.";
        }
    }

    public SteadyStructure StructureAt(Settings settings, CancellationToken cancellation) =>
        SteadyStructure.Of(Unrolled, delayed, workspace.EvaluateSettings(settings), cancellation);

    private static void CheckSize(Workspace workspace)
    {
        int count = workspace.Frame.StateCount;
        if (count is 0 or > MostStates || LoopCost.Of(workspace.Staged) > LargestModel)
        {
            throw new ArithmeticException(count == 0
                ? "the model has no states, and so no equilibria"
                : $"the model is too large for this analysis, which takes up to {MostStates} states; "
                    + "make it smaller with --set, or see where it goes with 'run'");
        }
    }

    private StayDelays CompileDelays()
    {
        LoweredModel staged = new Unroller(workspace.Staged).Model;
        Definition[] hazards = [.. staged.Stays.Select((stay, k) =>
        {
            Expr hazard = staged.Pool.Total(staged.Flows.SelectMany(flow => RateTerms.NetChanges(flow)
                .Where(change => change.State == stay.Source && change.Count < 0)
                .Select(change => -change.Count * PerCapita.Of(flow.Rate, stay.Source))));
            return new Definition(
                new Symbol($"other exits {k}", Role.Let) { Carries = hazard.Traits }, [], hazard, stay.Span);
        })];
        CompiledModel code =
            workspace.Compile(workspace.Delayed with { Lets = [.. workspace.Delayed.Lets, .. hazards] });
        return new(
            code, [.. hazards.Select(let => code.Layout.Variables.Single(v => v.Name == let.Symbol.Name).Offset)]);
    }
}
