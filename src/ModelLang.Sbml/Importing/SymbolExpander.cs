using System.Runtime.CompilerServices;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Replaces SBML's <c>rateOf</c> by the rate itself, and gives each <c>delay</c> a name to act on. Functions that
/// use either, or time, are written out, since these depend on what the arguments are and on when they are read.
/// </summary>
internal sealed class SymbolExpander(SbmlFile file, Draft draft)
{
    private readonly Dictionary<Variable, Term> rates = [];
    private readonly FunctionInliner allFunctions = new(file, draft, _ => true);
    private bool hasDelays;

    public void Expand(List<SbmlEvent> events)
    {
        HashSet<string> inlined = [.. draft.Functions.Values
            .Where(function => draft.Reads(function.Body).Append(function.Id).Any(IsSpecial))
            .Select(function => function.Id)];

        // Rates are built from the rules and flows as they were read, so functions go first, everywhere.
        Apply(events, new FunctionInliner(file, draft, inlined.Contains).Inline);
        inlined.ToList().ForEach(id => draft.Functions.Remove(id));
        hasDelays = Delayed(events).Count > 0;
        Replace(events, TermKind.RateOf, (rateOf, place) => Rate(rateOf.Args[0], place));
        AddHistories(Delayed(events));
        Replace(events, TermKind.Delay, Delay);
    }

    private void Replace(List<SbmlEvent> events, TermKind kind, Func<Term, XElement, Term> replacement) =>
        Apply(events, (term, place) => term.Rewrite(part => part.Kind == kind ? replacement(part, place) : part));

    private List<Term> Delayed(List<SbmlEvent> events) =>
        [.. draft.Parts(events).Where(part => part.Kind == TermKind.Delay).Select(delay => delay.Args[0])];

    private bool IsSpecial(string id) =>
        draft.Functions.GetValueOrDefault(id)?.Body.Parts()
            .Any(part => part.Kind is TermKind.Delay or TermKind.RateOf or TermKind.Time) ?? false;

    // The list of variables grows meanwhile, and those that are added are treated too.
    private void Apply(List<SbmlEvent> events, Func<Term, XElement, Term> change)
    {
        for (int i = 0; i < events.Count; i++)
        {
            events[i] = events[i].Map(term => change(term, events[i].Element));
        }

        for (int i = 0; i < draft.Flows.Count; i++)
        {
            DraftFlow flow = draft.Flows[i];
            XElement place = flow.Reaction.Element;
            draft.Flows[i] =
                flow with { Shares = [.. flow.Shares.Select(one => one with { Factor = change(one.Factor, place) })] };
        }

        for (int i = 0; i < draft.Variables.Count; i++)
        {
            Variable variable = draft.Variables.GetAt(i).Value;
            (variable.Initial, variable.Rule, variable.Rate) =
                (Change(variable.Initial), Change(variable.Rule), Change(variable.Rate));

            Term? Change(Term? term) => term is null ? null : change(term, variable.Element);
        }
    }

    private Term Rate(Term of, XElement place)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (of.Kind is TermKind.Delay or TermKind.RateOf)
        {
            file.Report(SbmlRules.Unsupported, place, "rateOf cannot be taken of a delay or of another rateOf. Write "
                + "the formula of this rate in its place.");
            return Term.Zero;
        }

        if (of.Kind != TermKind.Name)
        {
            return of.Kind == TermKind.Time ? Term.One
                : Calculus.Derivative(allFunctions.Inline(of, place), leaf => Rate(leaf, place));
        }

        Variable variable = draft.Variables[of.Text];
        if (!rates.TryGetValue(variable, out Term? rate))
        {
            // A rule that needs itself is reported later, and must not be followed for ever here.
            rates[variable] = Term.Zero;
            rate = variable.Amount is { } amount
                ? (Rate(amount.Term, place) - (Rate(variable.Volume!.Term, place) * of)) / variable.Volume.Term
                : variable.Rule is { } rule ? Rate(rule, place)
                : variable.Rate ?? draft.FlowInto(variable);

            // A delay can look before the start, where values stand still.
            if (hasDelays && rate.Value != 0)
            {
                rate = Term.If(Term.Infix("<", draft.Time, Term.Zero), Term.Zero, rate);
            }

            rates[variable] = rate = rate.Value is not null ? rate
                : Name(rate, $"{variable.Id}_rate", $"the rate of {variable.Id}", place);
        }

        return rate;
    }

    private Term Delay(Term delay, XElement place)
    {
        (Term value, Term lag) = (delay.Args[0], delay.Args[1]);
        if (!draft.Varies(value) || lag.Value == 0)
        {
            return value;
        }

        return value.Kind == TermKind.Time ? value - lag
            : value.Kind == TermKind.Name ? delay
            : new Term(TermKind.Delay, "", Name(value, "delayed", "read at an earlier time", place), lag);
    }

    private Term Name(Term rule, string wanted, string purpose, XElement place) =>
        draft.Add(new Variable(draft.NewId(wanted), Section.Derived, place) { Purpose = purpose, Rule = rule }).Term;

    // In SBML an initial assignment holds at all times up to the start, so one that uses time is a history.
    private void AddHistories(List<Term> delayed)
    {
        HashSet<string> read = [.. delayed.SelectMany(term => draft.Reads(term))];
        foreach (Variable variable in draft.Variables.Values.Where(one => one.Rule is null && StartsWithTime(one)))
        {
            if (rates.TryGetValue(variable, out Term? rate)
                && (rate.Value is null ? read.Contains(rate.Text) : hasDelays))
            {
                Refuse(variable, "whose rate is needed too");
            }
            else if (read.Contains(variable.Id))
            {
                variable.History = draft.Expand(variable.Initial!, other =>
                    other.Rule ?? (other.IsState || StartsWithTime(other) ? other.Initial : null));
                variable.Rate ??= variable.IsState ? null : Term.Zero;
                if (variable.History.Parts().Any(part => part.Kind == TermKind.Delay))
                {
                    Refuse(variable, "which uses a delay itself");
                }
            }
        }

        bool StartsWithTime(Variable one) =>
            hasDelays && draft.Reads(one.Term, throughInitials: true).Contains(Draft.TimeId);

        void Refuse(Variable one, string reason) => file.Report(SbmlRules.Unsupported, one.Element, "A delay looks "
            + $"before the start, where '{one.Id}' follows its initial assignment. That is not supported for one "
            + $"{reason}.");
    }
}
