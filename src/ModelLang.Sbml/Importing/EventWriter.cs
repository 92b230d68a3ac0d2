using System.Globalization;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Writes SBML events as the language's. One that cannot simply fire when triggered becomes two: the first notes
/// the trigger in states of its own, and the second fires. All notes come first in the file, and so are up to date
/// before anything fires.
/// </summary>
internal sealed class EventWriter(Draft draft)
{
    private readonly List<DraftEvent> firings = [];
    private Term? place;

    public void Add(EventPlan plan)
    {
        SbmlEvent one = plan.Event;
        string name = SbmlFile.Text(one.Element, "id") is { } id && Draft.IsId(id)
            ? id
            : string.Create(CultureInfo.InvariantCulture, $"event{firings.Count + 1}");
        Term trigger = plan.NeedsArming ? Arm(one, name) : one.Trigger;
        bool hasKnownTime = plan.Moment is not null && (one.Delay is null || !draft.Varies(one.Delay));
        if (!plan.SavesValues && !plan.IsCancellable && !plan.MayQueue && (one.Delay is null || hasKnownTime))
        {
            firings.Add(new DraftEvent(
                hasKnownTime ? "at" : "when",
                hasKnownTime ? plan.Moment! + (one.Delay ?? Term.Zero) : trigger,
                [.. plan.Assignments(one.Assignments.Select(assignment => assignment.Value))])
            {
                Element = one.Element,
            });
            return;
        }

        AddInTwoSteps(plan, name, trigger);
    }

    public void Finish() => draft.Events.AddRange(firings);

    private Term Arm(SbmlEvent one, string name)
    {
        Term armed =
            State(one, $"{name}_armed", $"1 once the trigger of {name} has been false", Term.Zero, isQueue: false);
        draft.Events.Add(new DraftEvent("when", Term.Not(one.Trigger), [(armed, Term.One)])
        {
            Purpose = $"The trigger of {name} is true at the start, and must turn false before it can fire.",
        });
        return Term.Infix("and", armed, one.Trigger);
    }

    private void AddInTwoSteps(EventPlan plan, string name, Term trigger)
    {
        SbmlEvent one = plan.Event;
        Term? next = plan.MayQueue
            ? State(one, $"{name}_next", $"the place where {name} waits next", Term.One, isQueue: false)
            : null;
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
            notes[0] = (waiting, Term.If(waiting, Term.Of(double.NaN), Term.One));
            notes = [.. notes
                .Select(note => (note.Target, Term.If(Term.Infix("==", place!, next), note.Value, note.Target)))];
            notes.Add((next, Term.BuiltIn("mod", next, Term.Named(draft.Places!.Value.Size)) + Term.One));
        }

        draft.Events.Add(new DraftEvent(plan.Moment is null ? "when" : "at", plan.Moment ?? trigger, [.. notes])
        {
            Purpose = $"{name} is triggered.",
            Loop = loop,
        });
        IEnumerable<(Term Target, Term Value)> effects = plan.Assignments(values).Append((waiting, Term.Zero));
        if (plan.IsCancellable)
        {
            draft.Events.Add(new DraftEvent("when", Term.Not(one.Trigger), [(waiting, Term.Zero)])
            {
                Purpose = $"{name} is called off.",
            });
            effects = effects.Select(effect => (effect.Target, Term.If(ready, effect.Value, effect.Target)));
        }

        firings.Add(new DraftEvent("when", ready, [.. effects]) { Element = one.Element, Loop = loop });

        Term Note(string suffix, string purpose, Term value)
        {
            notes.Add((State(one, $"{name}_{suffix}", purpose, Term.Zero, plan.MayQueue), value));
            return notes[^1].Target;
        }
    }

    private Term State(SbmlEvent one, string wanted, string purpose, Term initial, bool isQueue)
    {
        if (isQueue && place is null)
        {
            draft.Places = (draft.NewId("place"), draft.NewId("places"));
            place = new Term(TermKind.Argument, draft.NewId("k"));
        }

        Variable state = draft.Add(new Variable(draft.NewId(wanted), Section.Events, one.Element)
        {
            Purpose = purpose,
            Index = isQueue ? draft.Places!.Value.Index : null,
            Initial = initial,
            IsChanged = true,
        });
        return isQueue ? new Term(TermKind.Name, state.Id, place!) : state.Term;
    }
}
