namespace ModelLang.Sbml.Importing;

/// <summary>What must be known about an event, among the others, to write it.</summary>
internal sealed record EventPlan(SbmlEvent Event)
{
    /// <summary>For a trigger <c>t &gt;= T</c> that is false at the start with the file's own values, T.</summary>
    public Term? Moment { get; init; }

    /// <summary>A state must note that the trigger has been false before it can fire.</summary>
    public bool NeedsArming { get; init; }

    /// <summary>Other values may make the trigger true at the start, and it must not fire then.</summary>
    public bool SkipsStart { get; init; }

    /// <summary>Its values must be saved when it is triggered, since they may differ when it fires.</summary>
    public bool SavesValues { get; init; }

    /// <summary>It may be called off between being triggered and firing.</summary>
    public bool IsCancellable { get; init; }

    /// <summary>It may be triggered again before it has fired.</summary>
    public bool MayQueue { get; init; }

    public required Opponent[] Opponents { get; init; }
}

/// <summary>
/// Orders events by priority, since the language fires them in file order, and finds those for which a plain
/// <c>when</c> would not do what SBML says. The file's values choose among forms that hold for any values.
/// </summary>
internal sealed class EventPlanner(SbmlFile file, Draft draft, StartValues start)
{
    private readonly HashSet<SbmlEvent> earlier = [];
    private Dictionary<Term, double> values = [];

    public void Plan(List<SbmlEvent> events)
    {
        values = start.Of(
            events.SelectMany(one => new[] { one.Trigger, one.Priority, one.Threshold(draft) }).OfType<Term>());
        ILookup<SbmlEvent, Opponent> opponents = new EventRanking(file, draft, values).Opponents(events);
        ILookup<string, SbmlEvent> writers = events
            .SelectMany(one => EventEffects.Targets(one, draft), (one, id) => (one, id))
            .ToLookup(entry => entry.id, entry => entry.one);
        bool mayFireAtStart = events.Exists(one => !one.StartsTrue);
        var plans = new List<EventPlan>();
        foreach (SbmlEvent one in events.OrderBy(one => one.Priority is null)
            .ThenByDescending(one => one.Priority is null ? 0 : values[one.Priority]))
        {
            plans.Add(Plan(one, [.. opponents[one]], writers, mayFireAtStart));
            earlier.Add(one);
        }

        new EventWriter(draft, plans).Write();
    }

    private EventPlan Plan(SbmlEvent one, Opponent[] opponents, ILookup<string, SbmlEvent> writers, bool mayFireAtStart)
    {
        bool isTrue = values[one.Trigger] != 0, isDelayed = one.Delay is not null;
        bool firesOnce = one.Threshold(draft) is not null;
        Term? moment = one.IsInclusive && !isTrue ? one.Threshold(draft) : null;
        int disturbing = Rivals([one.Trigger]).Count();

        // Events at the start could turn the trigger false and true again, which only a state can remember.
        bool needsArming =
            one.StartsTrue && (isTrue || (mayFireAtStart && Writers([one.Trigger]).Any(other => other != one)));
        return new EventPlan(one)
        {
            Moment = moment,
            NeedsArming = needsArming,
            SkipsStart = one.StartsTrue && !needsArming && moment is null
                && draft.Reads(one.Trigger).Any(draft.Variables.ContainsKey),
            SavesValues = one.UsesValuesFromTriggerTime
                && (isDelayed ? one.Values.Any(draft.Varies) : Rivals(one.Values).Any()),
            IsCancellable = !one.IsPersistent && !firesOnce && (isDelayed || disturbing > 0),
            MayQueue = one.IsPersistent && !firesOnce && (isDelayed || disturbing > 1),
            Opponents = opponents,
        };

        IEnumerable<SbmlEvent> Writers(IEnumerable<Term> terms) =>
            terms.SelectMany(term => draft.Reads(term)).SelectMany(id => writers[id]).Distinct();

        // The events that may change these terms after this one is triggered, and before it fires at that same time.
        // Behind an opponent it may have to wait for any other.
        IEnumerable<SbmlEvent> Rivals(IEnumerable<Term> terms) => Writers(terms).Where(other => other != one
            && (earlier.Contains(other) || opponents.Any(opponent => opponent.MayOutrank))
            && one.MayCoincide(other, draft, values));
    }
}
