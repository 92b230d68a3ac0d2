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
    private const int MostCalls = 100_000;

    private readonly Dictionary<Variable, Term> rates = [];
    private readonly HashSet<string> inlining = [];
    private readonly HashSet<string> inlined = [];
    private readonly List<(Term Delayed, XElement Place)> delays = [];
    private int calls;

    public void Expand(List<SbmlEvent> events)
    {
        inlined.UnionWith(draft.Functions.Values
            .Where(function => draft.Reads(function.Body).Append(function.Id).Any(IsSpecial)).Select(function => function.Id));

        // Rates are built from the rules and flows as they were read, so functions go first, everywhere.
        Apply(events, Inline);
        Apply(events, (term, place) => term.Rewrite(part => part.Kind == TermKind.RateOf ? Rate(part.Args[0], place) : part));
        Apply(events, (term, place) => term.Rewrite(part => part.Kind == TermKind.Delay ? Delay(part, place) : part));
        inlined.ToList().ForEach(id => draft.Functions.Remove(id));
        if (delays.Count > 0)
        {
            AddHistories();
        }
    }

    private bool IsSpecial(string id) =>
        draft.Functions.GetValueOrDefault(id)?.Body.Parts().Any(part => part.Kind is TermKind.Delay or TermKind.RateOf or TermKind.Time) ?? false;

    // The list of variables grows meanwhile, and those that are added are treated too.
    private void Apply(List<SbmlEvent> events, Func<Term, XElement, Term> change)
    {
        for (int i = 0; i < events.Count; i++)
        {
            events[i] = events[i].Map(term => change(term, events[i].Element));
        }

        for (int i = 0; i < draft.Flows.Count; i++)
        {
            draft.Flows[i] = draft.Flows[i] with { Rate = change(draft.Flows[i].Rate, draft.Flows[i].Reaction.Element) };
        }

        for (int i = 0; i < draft.Variables.Count; i++)
        {
            Variable variable = draft.Variables.GetAt(i).Value;
            (variable.Initial, variable.Rule, variable.Rate) = (Change(variable.Initial), Change(variable.Rule), Change(variable.Rate));

            Term? Change(Term? term) => term is null ? null : change(term, variable.Element);
        }
    }

    private Term Inline(Term term, XElement place) => inlined.Count == 0 ? term : term.Rewrite(part =>
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (part.Kind != TermKind.Call || !inlined.Contains(part.Text))
        {
            return part;
        }

        Function function = draft.Functions[part.Text];
        if (!inlining.Add(function.Id) || ++calls > MostCalls)
        {
            throw file.Failure(SbmlRules.Invalid, place, $"The function '{function.Id}' calls itself, or is called too often.");
        }

        Term body = Inline(function.Body, place);
        inlining.Remove(function.Id);
        return body.Rewrite(leaf => leaf.Kind == TermKind.Argument ? part.Args[function.Parameters.IndexOf(leaf.Text)] : leaf);
    });

    private Term Rate(Term of, XElement place)
    {
        Variable? variable = of.Kind == TermKind.Name ? draft.Variables[of.Text] : null;
        if (variable is null or { Rule: not null, Amount: null })
        {
            file.Report(SbmlRules.Invalid, place, "rateOf needs the id of something that no assignment rule gives.");
            return Term.Zero;
        }

        if (!rates.TryGetValue(variable, out Term? rate))
        {
            rate = variable.Amount is { } amount
                ? (Rate(amount.Term, place) - (Rate(variable.Volume!.Term, place) * of)) / variable.Volume.Term
                : variable.Rate ?? draft.Flows.Aggregate(Term.Zero, (sum, flow) =>
                    flow.Species.Where(one => one.State == variable).Sum(one => one.Count) switch
                    {
                        0 => sum,
                        > 0 and var gain => sum + (Term.Of(gain) * flow.Rate),
                        var loss => sum - (Term.Of(-loss) * flow.Rate),
                    });
            rates[variable] = rate = rate.Value is null ? Name(rate, $"{variable.Id}_rate", $"the rate of {variable.Id}", place) : rate;
        }

        return rate;
    }

    private Term Delay(Term delay, XElement place)
    {
        (Term value, Term lag) = (delay.Args[0], delay.Args[1]);
        delays.Add((value, place));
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
    private void AddHistories()
    {
        foreach (Variable variable in delays.SelectMany(one => draft.Reads(one.Delayed)).Distinct()
            .Select(id => draft.Variables.GetValueOrDefault(id)).OfType<Variable>()
            .Where(one => one is { Rule: null, Initial: not null } && draft.Reads(one.Initial, throughInitials: true).Contains(Draft.TimeId)))
        {
            variable.History = draft.Expand(variable.Initial!, other =>
                other.Rule ?? (other.IsState || draft.Reads(other.Term, throughInitials: true).Contains(Draft.TimeId) ? other.Initial : null));
            if (!variable.IsState || variable.History.Parts().Any(part => part.Kind == TermKind.Delay))
            {
                file.Report(SbmlRules.Unsupported, variable.Element, $"A delay reads '{variable.Id}' before the start, where "
                    + "its initial assignment varies with time. That is supported for what has a rate, and uses no delay itself.");
            }
        }
    }
}
