namespace ModelLang.Sbml.Importing;

/// <summary>Tells whether it can matter which of two events fires first when both are due.</summary>
internal sealed class EventInterference(Draft draft, List<SbmlEvent> events)
{
    private readonly Dictionary<SbmlEvent, Footprint> footprints = [];
    private readonly Dictionary<SbmlEvent, SbmlEvent[]> followers = [];

    private ILookup<string, SbmlEvent> Watchers => field ??= events
        .SelectMany(one => Reads([one.Trigger, one.Priority]), (one, id) => (one, id))
        .ToLookup(entry => entry.id, entry => entry.one);

    public bool Matters(SbmlEvent one, SbmlEvent other)
    {
        (Footprint a, Footprint b) = (FootprintOf(one), FootprintOf(other));
        return a.Writes.Overlaps(b.Writes) || a.Writes.Overlaps(b.Reads) || b.Writes.Overlaps(a.Reads);
    }

    // What an event touches, with all those that it may set off, call off or rank anew.
    private Footprint FootprintOf(SbmlEvent one)
    {
        if (!footprints.TryGetValue(one, out Footprint? footprint))
        {
            HashSet<SbmlEvent> others = Closure.Of(Followers(one), Followers);

            // Values from the time of the trigger are known before either fires.
            IEnumerable<Term> late = one.Values.Select(value => one.UsesValuesFromTriggerTime ? Term.One : value);
            footprints[one] = footprint = new Footprint(
                Reads([
                    .. EventEffects.Of(one, late, draft).Select(effect => effect.Value),
                    .. others.SelectMany(other => other.Terms),
                    .. others.SelectMany(other => EventEffects.Of(other, other.Values, draft), (_, set) => set.Value)]),
                [.. others.Append(one).SelectMany(other => EventEffects.Targets(other, draft))]);
        }

        return footprint;
    }

    private SbmlEvent[] Followers(SbmlEvent one) => followers.GetValueOrDefault(one)
        ?? (followers[one] = [.. EventEffects.Targets(one, draft).SelectMany(id => Watchers[id]).Distinct()]);

    private HashSet<string> Reads(IEnumerable<Term?> terms) =>
        [.. terms.OfType<Term>().SelectMany(term => draft.Reads(term))];

    private sealed record Footprint(HashSet<string> Reads, HashSet<string> Writes);
}
