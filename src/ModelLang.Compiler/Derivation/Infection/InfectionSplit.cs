using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Derivation.Infection;

/// <summary>
/// The rates of the infected states as new infections and transitions. With J the Jacobian in the infected states,
/// F = J(new), and V = −J(transitions) or, in discrete time, T = J(transitions). The split goes by the form of
/// the terms; the assumptions that depend on values are checked where R0 is computed.
/// </summary>
internal sealed class InfectionSplit
{
    private readonly TermSplitter splitter;
    private readonly HashSet<Expr> losses;

    /// <param name="model">A model with no stays left: see <see cref="StayExpansion.ToRates"/>.</param>
    /// <exception cref="ModelException">A <c>new</c> marks something that is no term.</exception>
    public InfectionSplit(LoweredModel model)
    {
        Model = model;
        Infected = new InfectedStates(model);
        splitter = new TermSplitter(model, Infected);
        LoweredModel source = Infected.SplitsAnArray ? Unroller.Whole(model) : model;
        bool hasPulses = source.Events.Where(e => e.Kind == TriggerKind.Every).SelectMany(e => e.Assignments)
            .Where(jump => Infected.Contains(jump.Target))
            .Any(jump => TermsOf(jump.Value, jump.Span).Any(term => term.Has(Content.Marked)));
        UsesMarks = hasPulses || RateTerms.Of(source).Any(term => term.Value.Has(Traits.New));
        Assignment[] equations = [.. source.Equations.Where(equation => Infected.Contains(equation.Target))];
        losses = [.. equations.SelectMany(equation => TermsOf(equation.Value, equation.Span)
            .Where(term => term.IsLoss).Select(term => Anonymous(equation.Loops, term.Size)))];
        IEnumerable<InfectionTerm> staying = (model.IsDiscrete ? RateTerms.CarriedOver(source) : [])
            .SelectMany(kept => Infected.SplitsAnArray ? new Unroller(model with { Lets = [] }).Unroll([kept]) : [kept])
            .Where(kept => Infected.Contains(kept.Target))
            .Select(kept => new InfectionTerm(kept.Loops, kept.Target, kept.Value, false, false, kept.Span));
        Terms = [.. staying, .. equations.SelectMany(OfEquation), .. source.Flows.SelectMany(OfFlow)];
        HasNew = hasPulses || Terms.Any(term => term.IsNew);
    }

    public LoweredModel Model { get; }

    public InfectedStates Infected { get; }

    /// <summary>Whether the model uses <c>new</c>, so that exactly the marked terms are new.</summary>
    public bool UsesMarks { get; }

    /// <summary>Together they are the rates of the infected states.</summary>
    public ImmutableArray<InfectionTerm> Terms { get; }

    /// <summary>
    /// Without a new term there is a growth rate, but no R0; <see cref="InfectionRules.NothingNew"/> says so.
    /// </summary>
    public bool HasNew { get; }

    /// <summary>What gives a compiled model its NewInfections and Transitions.</summary>
    public InfectionTerms Kernels => new(
        [.. Terms.Where(term => term.IsNew).Select(term => term.Assignment)],
        [.. Terms.Where(term => !term.IsNew).Select(term => term.Assignment)]);

    private bool InfersNew => !UsesMarks && !Model.Infected.IsEmpty;

    private IReadOnlyList<Summand> TermsOf(Expr rate, SourceSpan statement)
    {
        IReadOnlyList<Summand> terms = splitter.Of(rate);
        return splitter.Misplaced is Expr user
            ? throw new ModelException(InfectionRules.MisplacedMark(Model.PlaceOf(user, statement)))
            : terms;
    }

    private IEnumerable<InfectionTerm> OfEquation(Assignment equation) =>
        TermsOf(equation.Value, equation.Span).Select(term => new InfectionTerm(
            equation.Loops,
            equation.Target,
            term.Size,
            term.IsLoss,
            IsNew(term, equation.Loops),
            Model.PlaceOf(term.Written, equation.Span)));

    // A curved term that one infected state loses and another gains, such as saturating treatment, moves people.
    private bool IsNew(Summand term, ImmutableArray<Loop> loops) => InfersNew
        ? !term.IsLoss && (term.Has(Content.Uninfected)
            || (term.Has(Content.Nonlinear) && !losses.Contains(Anonymous(loops, term.Size))))
        : term.Has(Content.Marked);

    private IEnumerable<InfectionTerm> OfFlow(Flow flow)
    {
        Species[] changes = [.. RateTerms.NetChanges(flow)];
        ImmutableArray<Expr> sources = [.. changes.Where(change => change.Count < 0).Select(change => change.State)];
        foreach (Species change in changes.Where(change => Infected.Contains(change.State)))
        {
            double count = Math.Abs(change.Count);
            if (change.Count < 0 || (!UsesMarks && !sources.IsEmpty))
            {
                bool isNew = change.Count > 0 && !sources.All(Infected.Contains);
                SourceSpan span = Model.PlaceOf(flow.Rate, flow.Span);
                yield return new(flow.Loops, change.State, count * flow.Rate, change.Count < 0, isNew, span)
                {
                    Sources = change.Count > 0 ? sources : [],
                };
                continue;
            }

            foreach (InfectionTerm term in OfEquation(new Assignment(flow.Loops, change.State, flow.Rate, flow.Span)))
            {
                yield return term with { Size = count * term.Size, Sources = sources };
            }
        }
    }

    // Each statement has loop indices of its own, which would hide that two statements hold the same term.
    private Expr Anonymous(ImmutableArray<Loop> loops, Expr term) => Dag.Substitute(
        term,
        loops.Index().ToDictionary(
            loop => Model.Pool.Reference(loop.Item.Index),
            loop => Model.Pool.Apply(Op.New, Model.Pool.Number(loop.Index))));
}
