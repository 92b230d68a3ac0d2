using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>What must be known about an event, among the others, to write it.</summary>
/// <param name="Event">The event.</param>
/// <param name="Assignments">Its effect on the states, given the value of each of its SBML assignments.</param>
internal sealed record EventPlan(
    SbmlEvent Event, Func<IEnumerable<Term>, IEnumerable<(Term Target, Term Value)>> Assignments)
{
    /// <summary>For a trigger <c>t &gt;= T</c> that is false at the start, T.</summary>
    public Term? Moment { get; init; }

    /// <summary>The trigger is true at the start, and must turn false before it can fire.</summary>
    public bool NeedsArming { get; init; }

    /// <summary>Its values must be saved when it is triggered, since they may differ when it fires.</summary>
    public bool SavesValues { get; init; }

    /// <summary>It may be called off between being triggered and firing.</summary>
    public bool IsCancellable { get; init; }

    /// <summary>It may be triggered again before it has fired.</summary>
    public bool MayQueue { get; init; }
}

/// <summary>
/// Orders events by priority, since the language fires them in file order, and finds those for which a plain
/// <c>when</c> would not do what SBML says.
/// </summary>
internal sealed class EventPlanner(SbmlFile file, Draft draft, StartValues start)
{
    private Dictionary<Term, double> values = [];

    public void Plan(List<SbmlEvent> events)
    {
        values = start.Of(events.SelectMany(one => new[] { one.Trigger, one.Priority, Threshold(one) }).OfType<Term>());
        CheckPriorities(events);
        var writer = new EventWriter(draft);
        var earlier = new Dictionary<string, List<SbmlEvent>>();
        foreach (SbmlEvent one in
            events.OrderByDescending(one => one.Priority is null ? double.NegativeInfinity : values[one.Priority]))
        {
            EventPlan plan = Plan(one, earlier);
            writer.Add(plan);
            foreach ((Term target, _) in plan.Assignments(one.Assignments.Select(assignment => assignment.Value)))
            {
                earlier.TryAdd(target.Text, []);
                earlier[target.Text].Add(one);
            }
        }

        writer.Finish();
    }

    private EventPlan Plan(SbmlEvent one, Dictionary<string, List<SbmlEvent>> earlier)
    {
        bool isTrue = values[one.Trigger] != 0, isDelayed = one.Delay is not null;
        bool isInclusive = one.Trigger.Text is ">=" or "<=", firesOnce = Threshold(one) is not null;
        IEnumerable<Term> assigned = one.Assignments.Select(assignment => assignment.Value);
        SbmlEvent[] disturbing = [.. Rivals([one.Trigger])];
        return new EventPlan(one, Effect(one))
        {
            Moment = isInclusive && !isTrue ? Threshold(one) : null,
            NeedsArming = one.StartsTrue && isTrue,
            SavesValues = one.UsesValuesFromTriggerTime
                && (isDelayed ? assigned.Any(draft.Varies) : Rivals(assigned).Any()),
            IsCancellable = !one.IsPersistent && !firesOnce && (isDelayed || disturbing.Length > 0),
            MayQueue = one.IsPersistent && !firesOnce && (isDelayed || disturbing.Length > 1),
        };

        // The events that may change these terms after this one is triggered, and before it fires at that same time.
        IEnumerable<SbmlEvent> Rivals(IEnumerable<Term> terms) => terms
            .SelectMany(term => draft.Reads(term))
            .SelectMany(id => earlier.GetValueOrDefault(id, []))
            .Where(other =>
                TimeOf(one) is not { } own || TimeOf(other) is not { } theirs
                    || Math.Abs(own - theirs) <= 1e-9 * Math.Abs(own))
            .Distinct();
    }

    private double? TimeOf(SbmlEvent one) =>
        one.Delay is null && Threshold(one) is { } time && values[time] > (draft.Span.From ?? 0) ? values[time] : null;

    // For a trigger that says that time has passed a fixed moment, that moment.
    private Term? Threshold(SbmlEvent one) => one.Trigger switch
    {
        { Text: ">=" or ">", Args: [{ Kind: TermKind.Time }, var time] } when !draft.Varies(time) => time,
        { Text: "<=" or "<", Args: [var time, { Kind: TermKind.Time }] } when !draft.Varies(time) => time,
        _ => null,
    };

    private void CheckPriorities(List<SbmlEvent> events)
    {
        SbmlEvent[] ranked = [.. events.Where(one => one.Priority is not null)];
        foreach (SbmlEvent one in ranked.Where(one => ranked.Length > 1 && draft.Varies(one.Priority!)))
        {
            file.Report(SbmlRules.Unsupported, SbmlFile.Child(one.Element, "priority")!, "Event priorities that change "
                + "during a run are not supported. Give each event a fixed priority of its own.");
        }

        foreach (SbmlEvent[] tied in ranked.Where(one => !draft.Varies(one.Priority!))
            .GroupBy(one => values[one.Priority!]).Select(group => group.ToArray()))
        {
            if (tied.Length > 1 && tied.Select(TimeOf).OfType<double>().Distinct().Count() < tied.Length)
            {
                file.Report(SbmlRules.Unsupported, SbmlFile.Child(tied[1].Element, "priority")!, "Events of equal "
                    + "priority fire in a random order, which is not supported. Give each a priority of its own.");
            }
        }
    }

    // A concentration is set within the compartment as it was, and a change of size keeps the amounts within.
    private Func<IEnumerable<Term>, IEnumerable<(Term, Term)>> Effect(SbmlEvent one) => newValues =>
    {
        var changes = new OrderedDictionary<string, Term>();
        foreach (((Variable target, _), Term value) in one.Assignments.Zip(newValues))
        {
            changes[(target.Amount ?? target).Id] = target.Amount is null ? value : value * target.Volume!.Term;
        }

        Dictionary<string, Term> direct = new(changes);
        foreach (Variable species in
            draft.Variables.Values.Where(other => other is { Rate: not null, Volume: not null }))
        {
            Term size = species.Volume!.Term;
            if (draft.Reads(size).Overlaps(direct.Keys))
            {
                Term after = draft.Expand(size, variable => variable.Rule)
                    .Rewrite(part => part.Kind == TermKind.Name ? direct.GetValueOrDefault(part.Text, part) : part);
                changes[species.Id] = changes.GetValueOrDefault(species.Id, species.Term) * size / after;
            }
        }

        return changes.Select(change => (Term.Named(change.Key), change.Value));
    };
}
