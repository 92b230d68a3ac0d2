using System.Xml.Linq;

namespace ModelLang.Sbml.Importing;

/// <summary>An event as SBML has it.</summary>
internal sealed record SbmlEvent(XElement Element, Term Trigger, List<(Variable Target, Term Value)> Assignments)
{
    public Term? Delay { get; init; }

    public Term? Priority { get; init; }

    /// <summary>The trigger counts as true before the start, so being true at the start does not fire it.</summary>
    public bool StartsTrue { get; init; }

    /// <summary>Once triggered, it fires even if the trigger turns false first.</summary>
    public bool IsPersistent { get; init; }

    public bool UsesValuesFromTriggerTime { get; init; }

    public IEnumerable<Term> Values => Assignments.Select(assignment => assignment.Value);

    public IEnumerable<Term?> Terms => [Trigger, Delay, Priority, .. Values];

    /// <summary>The trigger is true at its threshold, and not only past it.</summary>
    public bool IsInclusive => Trigger.Text is ">=" or "<=";

    /// <summary>For a trigger that says that time has passed a moment that is fixed for a run, that moment.</summary>
    public Term? Threshold(Draft draft) => Trigger switch
    {
        { Text: ">=" or ">", Args: [{ Kind: TermKind.Time }, var time] } when !draft.Varies(time) => time,
        { Text: "<=" or "<", Args: [var time, { Kind: TermKind.Time }] } when !draft.Varies(time) => time,
        _ => null,
    };

    /// <summary>False only if both fire at times that differ, and that nothing can set.</summary>
    public bool MayCoincide(SbmlEvent other, Draft draft, Dictionary<Term, double> values)
    {
        return TimeOf(this) is not { } own || TimeOf(other) is not { } theirs || Math.Abs(own - theirs) <= 1e-9 * own;

        double? TimeOf(SbmlEvent one) =>
            one.Delay is null && one.Threshold(draft) is { } time && draft.IsLiteral(time) && values[time] > 0
                ? values[time]
                : null;
    }

    public SbmlEvent Map(Func<Term, Term> change) => this with
    {
        Trigger = change(Trigger),
        Delay = Delay is null ? null : change(Delay),
        Priority = Priority is null ? null : change(Priority),
        Assignments = [.. Assignments.Select(assignment => (assignment.Target, change(assignment.Value)))],
    };
}
