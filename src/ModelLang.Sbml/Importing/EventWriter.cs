namespace ModelLang.Sbml.Importing;

/// <summary>
/// Writes SBML events as the language's. One that cannot simply fire when triggered becomes two: the first notes
/// the trigger in states of its own, and the second fires. All notes come first in the file, and so are up to date
/// before anything fires.
/// </summary>
internal sealed class EventWriter(Draft draft, List<EventPlan> plans)
{
    private static readonly Term NotANumber = Term.Of(double.NaN);

    private readonly Dictionary<SbmlEvent, string> names = plans.Index().ToDictionary(
        entry => entry.Item.Event,
        entry => SbmlFile.Text(entry.Item.Event.Element, "id") is { } id && Draft.IsId(id)
            ? id
            : FormattableString.Invariant($"event{entry.Index + 1}"));

    private readonly Dictionary<SbmlEvent, (Variable IsDue, Term Priority)> contenders = [];
    private Term? place, tie;

    private static Term Start => Term.BuiltIn("initial", Term.Time);

    public void Write()
    {
        foreach (SbmlEvent one in plans.Where(plan => plan.Opponents.Length > 0).Select(plan => plan.Event))
        {
            string name = names[one];
            contenders[one] = (
                Declare(one, $"{name}_is_due", $"1 while {name} is due to fire"),
                draft.Let(one.Priority!, $"{name}_priority", $"the priority of {name}", one.Element, Section.Events));
        }

        List<DraftEvent> firings = [.. plans.Select(Firing)];
        draft.Events.AddRange(firings);
    }

    private static IEnumerable<(Term, Term)> Only(Term? when, IEnumerable<(Term Target, Term Value)> effects) =>
        effects.Select(one => (one.Target, when is null ? one.Value : Term.If(when, one.Value, one.Target)));

    private DraftEvent Firing(EventPlan plan)
    {
        SbmlEvent one = plan.Event;
        Term trigger = plan.NeedsArming ? Arm(one) : one.Trigger;
        Term? counts = plan.SkipsStart ? Counts(one) : null;
        bool hasKnownTime = plan.Moment is not null && (one.Delay is null || !draft.Varies(one.Delay));
        if (plan.SavesValues || plan.IsCancellable || plan.MayQueue || plan.Opponents.Length > 0
            || !(one.Delay is null || hasKnownTime))
        {
            return InTwoSteps(plan, trigger, counts);
        }

        return new DraftEvent(
            hasKnownTime ? "at" : "when",
            hasKnownTime ? TimeOf(plan, one.Delay ?? Term.Zero) : trigger,
            [.. Only(counts, EventEffects.Of(one, one.Values, draft))])
        {
            Element = one.Element,
        };
    }

    // A moment that is set to the start or before makes the trigger true from the start. A time before it never comes.
    private Term TimeOf(EventPlan plan, Term delay) => draft.IsLiteral(plan.Moment!) ? plan.Moment! + delay
        : plan.Event.StartsTrue
            ? Term.If(Term.Infix(">", plan.Moment!, Term.Zero), plan.Moment! + delay, Start - Term.One)
        : Term.BuiltIn("max", plan.Moment!, Term.Zero) + delay;

    private Term Arm(SbmlEvent one)
    {
        string name = names[one];
        Term armed = State(one, $"{name}_armed", $"1 once the trigger of {name} has been false", Term.Zero);
        draft.Events.Add(new DraftEvent("when", Term.Not(one.Trigger), [(armed, Term.One)])
        {
            Purpose = $"The trigger of {name} must have been false before it can fire.",
        });
        return Term.Infix("and", armed, one.Trigger);
    }

    private Term Counts(SbmlEvent one) => draft.Let(
        Term.Infix(
            "or",
            Term.Infix(">", Term.Time, Start),
            Term.Not(Term.BuiltIn("initial", StartValues.WithoutDelays(one.Trigger, draft)))),
        $"{names[one]}_counts",
        $"a trigger that is true from the start does not fire {names[one]}",
        one.Element,
        Section.Events);

    private DraftEvent InTwoSteps(EventPlan plan, Term trigger, Term? counts)
    {
        SbmlEvent one = plan.Event;
        string name = names[one];
        Term? next = plan.MayQueue ? State(one, $"{name}_next", $"the place where {name} waits next", Term.One) : null;
        var notes = new List<(Term Target, Term Value)>();
        Term waiting = Note("waiting", $"1 while {name} waits to fire", Term.One);
        Term ready = one.Delay is null ? waiting
            : Term.Infix(
                "and", waiting, Term.Infix(">=", Term.Time, Note("due", $"when {name} fires", Term.Time + one.Delay)));
        Term[] values = [.. one.Assignments.Select(assignment => plan.SavesValues && draft.Varies(assignment.Value)
            ? Note(assignment.Target.Id, $"what {name} will make {assignment.Target.Id}", assignment.Value)
            : assignment.Value)];
        (string, string)? loop = next is null ? null : (place!.Text, draft.Places!.Value.Index);
        if (next is not null)
        {
            // A place that is still taken makes its state NaN, which stops the run.
            notes[0] = (waiting, Term.If(waiting, NotANumber, Term.One));
            notes = [.. Only(Term.Infix("==", place!, next), notes)];
            notes.Add((next, Term.BuiltIn("mod", next, Term.Named(draft.Places!.Value.Size)) + Term.One));
        }

        draft.Events.Add(new DraftEvent(
            plan.Moment is null ? "when" : "at",
            plan.Moment is null ? trigger : TimeOf(plan, Term.Zero),
            [.. Only(counts, notes)])
        {
            Purpose = $"{name} is triggered.",
            Loop = loop,
        });
        if (plan.IsCancellable)
        {
            draft.Events.Add(new DraftEvent("when", Term.Not(one.Trigger), [(waiting, Term.Zero)])
            {
                Purpose = $"{name} is called off.",
            });
        }

        // A 'when' fires even if its condition has turned false meanwhile, so the assignments ask again.
        Term goes = plan.Opponents.Length > 0 ? Contend(plan, ready) : ready;
        IEnumerable<(Term, Term)> effects =
            [.. EventEffects.Of(one, values, draft), (waiting, Term.Zero), .. Ties(plan)];
        return new DraftEvent("when", goes, [.. Only(plan.IsCancellable || goes != ready ? goes : null, effects)])
        {
            Element = one.Element,
            Loop = loop,
        };

        Term Note(string suffix, string purpose, Term value)
        {
            notes.Add((State(one, $"{name}_{suffix}", purpose, Term.Zero, plan.MayQueue), value));
            return notes[^1].Target;
        }
    }

    // Shows the opponents when the event is due, and holds it back while a higher one is.
    private Term Contend(EventPlan plan, Term ready)
    {
        SbmlEvent one = plan.Event;
        contenders[one].IsDue.Rule = !plan.MayQueue ? ready : Term.Infix(
            ">",
            Term.BuiltIn("sum", ready.Rewrite(part => part.Kind == TermKind.Name ? Term.Named(part.Text) : part)),
            Term.Zero);
        return AnyDue(plan, ">", other => other.MayOutrank) is { } isOutranked
            ? Term.Infix("and", ready, Term.Not(draft.Let(
                isOutranked, $"{names[one]}_yields", "1 while a higher event is due", one.Element, Section.Events)))
            : ready;
    }

    private IEnumerable<(Term, Term)> Ties(EventPlan plan)
    {
        if (AnyDue(plan, "==", other => other.MayTie) is { } isTied)
        {
            tie ??= State(
                plan.Event,
                "equal_priorities",
                "stops the run if events of equal priority meet, where SBML would draw lots",
                Term.Zero);
            yield return (tie, Term.If(isTied, NotANumber, Term.Zero));
        }
    }

    private Term? AnyDue(EventPlan plan, string relation, Func<Opponent, bool> counts) =>
        plan.Opponents.Where(counts).Select(other => contenders[other.Event]).Select(other => Term.Infix(
            "and", other.IsDue.Term, Term.Infix(relation, other.Priority, contenders[plan.Event].Priority)))
            .ToArray() is [_, ..] cases
            ? Term.Infix("or", [.. cases])
            : null;

    private Variable Declare(SbmlEvent one, string wanted, string purpose, string? index = null) =>
        draft.Add(new Variable(draft.NewId(wanted), Section.Events, one.Element) { Purpose = purpose, Index = index });

    private Term State(SbmlEvent one, string wanted, string purpose, Term initial, bool isQueue = false)
    {
        if (isQueue && place is null)
        {
            draft.Places = (draft.NewId("place"), draft.NewId("places"));
            place = new Term(TermKind.Argument, draft.NewId("k"));
        }

        Variable state = Declare(one, wanted, purpose, isQueue ? draft.Places!.Value.Index : null);
        (state.Initial, state.IsChanged) = (initial, true);
        return isQueue ? new Term(TermKind.Name, state.Id, place!) : state.Term;
    }
}
