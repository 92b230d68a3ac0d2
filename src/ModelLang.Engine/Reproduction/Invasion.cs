using ModelLang.Analysis.Periodic;
using ModelLang.Analysis.Reproduction;
using ModelLang.Compiler.Derivation.Infection;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Reproduction;

/// <summary>
/// A model prepared for questions about a rare infection: split, planned and compiled. Threads may share it.
/// </summary>
internal sealed class Invasion
{
    /// <summary>With periodic rates F, V and the Jacobian of the settling states are dense matrices.</summary>
    private const int MostStates = 20_000, MostPeriodicStates = 3000;

    private readonly Blame blame;

    /// <param name="workspace">The model.</param>
    /// <param name="needsNew">Whether a model in which nothing is new is an error.</param>
    /// <param name="needsPeriod">Whether to follow the declared period even if the rates are constant.</param>
    /// <exception cref="ModelException">The model's form rules the analysis out.</exception>
    public Invasion(Workspace workspace, bool needsNew = false, bool needsPeriod = false)
    {
        Workspace = workspace;
        LoweredModel rates = workspace.Rates(withGrowthRate: true);
        RequireSize(new InfectedStates(rates).Indices.Length, "infected", MostStates);
        Split = new InfectionSplit(rates);
        if (needsNew && !Split.HasNew)
        {
            throw new ModelException(InfectionRules.NothingNew(Split));
        }

        Plan = new DiseaseFreePlan(Split.Ledger);
        Hosts = new HostFinder(workspace, Split);
        Names = [.. new StateTable(rates).Names];
        Timing = new InvasionTiming(this);
        blame = new Blame(this);
        bool isPeriodic = Timing.Decide(needsPeriod);
        StateGroup settling = Group(Plan.Settling);
        int most = isPeriodic || rates.IsDiscrete ? MostPeriodicStates : MostStates;
        RequireSize(Split.Infected.Indices.Length, "infected", isPeriodic ? most : MostStates);
        RequireSize(settling.States.Length, "changing uninfected", most);

        // The extra events never fire by themselves: they are functions for the analysis to call.
        int[] marked =
            Array.FindAll(Timing.Repeating, index => rates.Events[index].Assignments.Any(a => a.Value.Has(Traits.New)));
        ModelEvent[] extra =
        [
            .. marked.Select(index => WithoutNew(rates, rates.Events[index])),
            .. Plan.Pinned.IsEmpty
                ? []
                : (ModelEvent[])[new(TriggerKind.At, rates.Pool.Zero, null, rates.DiseaseFree, rates.Span)],
        ];
        CompiledModel compiled = workspace.Compile(rates with { Events = [.. rates.Events, .. extra] }, Split.Kernels);
        InvasionModel compiledModel = new(compiled, [.. Split.Infected.Indices], settling)
        {
            Pinned = [.. Plan.Pinned],
            PinEvent = Plan.Pinned.IsEmpty ? InvasionModel.None : rates.Events.Length + marked.Length,
            PinsUseTime = rates.DiseaseFree.Any(set => set.Value.Has(Traits.Time)),
            IsPeriodic = isPeriodic,
            Repeating = Timing.Repeating,
            Unmarked = marked.Index().ToDictionary(twin => twin.Item, twin => rates.Events.Length + twin.Index),
            HasDelays = Split.Ledger.InfectedTerms.Any(term => term.Size.Has(Traits.Past | Traits.Integral)),
            GrowthSlot = compiled.Layout.Variables.FirstOrDefault(v => v.Name == StayExpansion.GrowthRate)?.Offset
                ?? InvasionModel.None,
        };
        Model = Among(Hosts.Present, compiledModel);
    }

    public Workspace Workspace { get; }

    public InfectionSplit Split { get; }

    /// <summary>The same for people to read: a fixed stay is the plain rate that gives the same R0.</summary>
    public InfectionSplit PlainSplit =>
        field ??= Workspace.Staged.Stays.IsEmpty ? Split : new(Workspace.Rates(withGrowthRate: false));

    public DiseaseFreePlan Plan { get; }

    public HostFinder Hosts { get; }

    public InvasionTiming Timing { get; }

    public InvasionModel Model { get; }

    /// <summary>Of each place in the state vector.</summary>
    public string[] Names { get; }

    /// <summary>Where the period is declared.</summary>
    public SourceSpan PeriodPlace => PeriodSetting.Span;

    public bool HasPeriod => PeriodSetting.Value is not { IsNumber: true, Value: double.NaN };

    private Definition PeriodSetting =>
        Split.Model.Settings.First(setting => setting.Symbol == Split.Model.Clock.Period);

    /// <summary>Asks something of the disease-free solution. An assumption that fails becomes a diagnostic.</summary>
    public T Ask<T>(Settings settings, Func<DiseaseFreeSolution, T> question, CancellationToken cancellation)
    {
        try
        {
            Hosts hosts = Hosts.At(settings);
            var solution =
                new DiseaseFreeSolution(hosts == Hosts.Present ? Model : Among(hosts, Model), settings, cancellation);
            Timing.RequireIdleConditions(solution);
            return question(solution);
        }
        catch (AssumptionException failure)
        {
            // The plan's tables grow as they are read.
            lock (blame)
            {
                StayLengths.RequirePositive(Workspace, settings);
                StayLengths.RefuseNegative(Split.Model, ValuesAt(settings, failure.Time, failure.State));
                throw new ModelException(blame.Of(failure, settings));
            }
        }
    }

    /// <summary>
    /// The disease-free state before each step of a map's period; just one if the rates are constant.
    /// </summary>
    public IReadOnlyList<double[]> Steps(Settings settings, CancellationToken cancellation) => Ask(
        settings,
        solution => solution.Orbit!.Legs.OfType<Jump>().Where(jump => jump.Event == Jump.MapStep)
            .Select(jump => jump.Before).ToArray(),
        cancellation);

    /// <summary>Evaluates the unrolled terms at a state, with nothing compiled.</summary>
    public Evaluator ValuesAt(Settings settings, double time, double[]? state)
    {
        Evaluator given = Workspace.EvaluateSettings(settings);
        return new Evaluator((symbol, position) => symbol.Role switch
        {
            Role.Time => time,
            Role.State => state?[Plan.States.OffsetOf(symbol) + position] ?? double.NaN,
            _ => symbol.Name == StayExpansion.GrowthRate
                ? 0
                : given.Evaluate(Split.Model.Pool.Element(symbol, position)),
        });
    }

    public StateGroup Group(IEnumerable<int> states)
    {
        int[] moving = [.. states.Where(state => !Plan.Rests(state))];
        bool hasDelays = Plan.ChangesOf(moving).Any(rate => rate.Has(Traits.Past | Traits.Integral));
        return new StateGroup(moving, Plan.AreLinear(moving), hasDelays);
    }

    // A value that follows the season sets the size of its population, so there is no total to keep.
    private InvasionModel Among(Hosts hosts, InvasionModel model)
    {
        PinnedPopulation[] populations = model.PinsUseTime ? [] : Hosts.Around(hosts, [.. Plan.Pinned]);

        // The plan's tables grow as they are read.
        lock (blame)
        {
            return model with
            {
                Origins = [.. hosts.Origins.Select(origin => (origin.Infected, origin.Origins, origin.Count))],
                Populations = populations,
                Sharing = populations.Length == 0
                    ? null
                    : Group(Plan.Settling.Union(populations.SelectMany(population => population.Others)).Order()),
            };
        }
    }

    private static void RequireSize(int count, string kind, int most)
    {
        if (count > most)
        {
            throw new ArithmeticException(FormattableString.Invariant(
                $"this analysis takes up to {most} {kind} states, not {count}; use coarser groups"));
        }
    }

    private static ModelEvent WithoutNew(LoweredModel model, ModelEvent marked)
    {
        var lets = new LetInliner(model.Lets);
        return marked with
        {
            Assignments = [.. marked.Assignments.Select(jump => jump with
            {
                Value = Dag.Rewrite(lets.Inline(jump.Value), Traits.New, node =>
                    node.Op == Op.New ? model.Pool.Zero : node),
            })],
        };
    }
}
