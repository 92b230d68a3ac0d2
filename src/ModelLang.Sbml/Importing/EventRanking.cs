using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>Another event whose priority must be compared with an event's own during the run.</summary>
/// <param name="Event">The other event.</param>
/// <param name="MayOutrank">The order of the file does not settle which is higher.</param>
/// <param name="MayTie">They may be equal, and then SBML draws lots that decide the result.</param>
internal sealed record Opponent(SbmlEvent Event, bool MayOutrank, bool MayTie);

/// <summary>
/// Finds the events that the order of the file cannot rank, because a priority varies, can be set, or ties.
/// </summary>
/// <param name="file">Takes the refusals.</param>
/// <param name="draft">The model.</param>
/// <param name="values">The priorities and the times of triggers at the start, with the file's own values.</param>
internal sealed class EventRanking(SbmlFile file, Draft draft, Dictionary<Term, double> values)
{
    // Each compares itself with all the others.
    private const int MostOpponents = 100;

    public ILookup<SbmlEvent, Opponent> Opponents(List<SbmlEvent> events)
    {
        SbmlEvent[] ranked = [.. events.Where(one => one.Priority is not null)];
        HashSet<SbmlEvent> open = [.. ranked.Where(one => !draft.IsLiteral(one.Priority!))];
        var interference = new EventInterference(draft, events);
        var found = new List<(SbmlEvent One, Opponent Other)>();
        bool isSettled = open.Count == 0 && ranked.DistinctBy(one => values[one.Priority!]).Count() == ranked.Length;
        for (HashSet<SbmlEvent> left = isSettled ? [] : [.. ranked]; left.Count > 0;)
        {
            // Events that cannot affect each other, even through others, may fire in any order.
            HashSet<SbmlEvent> linked =
                Closure.Of([left.First()], one => left.Where(other => interference.Matters(one, other)));
            left.ExceptWith(linked);
            SbmlEvent[] group = [.. ranked.Where(linked.Contains)];
            foreach (SbmlEvent one in group)
            {
                Opponent[] opponents = [.. group.Where(other => other != one && one.MayCoincide(other, draft, values))
                    .Select(other =>
                    {
                        bool isOpen = open.Contains(one) || open.Contains(other);
                        bool mayEqual = isOpen || values[one.Priority!] == values[other.Priority!];
                        return new Opponent(other, isOpen, mayEqual && interference.Matters(one, other));
                    })
                    .Where(other => other.MayOutrank || other.MayTie)];
                Check(one, opponents);
                found.AddRange(opponents.Select(other => (one, other)));
            }
        }

        return found.ToLookup(pair => pair.One, pair => pair.Other);
    }

    private static bool AreAlike(Term? a, Term? b) => a is null || b is null ? a == b : a.IsLike(b);

    private void Check(SbmlEvent one, Opponent[] opponents)
    {
        string? fault =
            opponents.Any(other => other.MayTie && SurelyTie(one, other.Event))
                ? "Events of equal priority fire in a random order, which is not supported where it changes the result."
            : opponents.Length > MostOpponents
                ? $"More than {MostOpponents} events affect each other and have priorities that can change or tie."
            : null;
        if (fault is not null)
        {
            throw file.Failure(SbmlRules.Unsupported, SbmlFile.Child(one.Element, "priority")!, $"{fault} Give each "
                + "event a number of its own as its priority.");
        }
    }

    // Other ties may never come about, and are left for the run to find.
    private bool SurelyTie(SbmlEvent one, SbmlEvent other) =>
        (AreAlike(one.Priority, other.Priority) || AreEqual(one.Priority, other.Priority))
        && AreAlike(one.Delay, other.Delay)
        && (AreAlike(one.Trigger, other.Trigger)
            || (one.IsInclusive == other.IsInclusive && AreEqual(one.Threshold(draft), other.Threshold(draft))));

    private bool AreEqual(Term? a, Term? b) =>
        a is not null && b is not null && !draft.Varies(a) && !draft.Varies(b) && values[a] == values[b];
}
