using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

internal sealed class EventReader(SbmlFile file, Draft draft, MathReader math)
{
    /// <summary>The events that can fire and that change something.</summary>
    public List<SbmlEvent> Read() => [.. Items(file.Model, "listOfEvents").Select(Read).OfType<SbmlEvent>()];

    private SbmlEvent? Read(XElement element)
    {
        XElement? trigger = Child(element, "trigger");
        if (math.Read(trigger) is not { } condition || Assignments(element) is not [_, ..] assignments)
        {
            return null;
        }

        return new SbmlEvent(element, condition, assignments)
        {
            Delay = math.Read(Child(element, "delay")) is { Value: not 0 } delay ? delay : null,
            Priority = math.Read(Child(element, "priority")),
            StartsTrue = file.Flag(trigger!, "initialValue", true),
            IsPersistent = file.Flag(trigger!, "persistent", true),
            UsesValuesFromTriggerTime = file.Flag(element, "useValuesFromTriggerTime", true),
        };
    }

    private List<(Variable, Term)> Assignments(XElement element)
    {
        var assignments = new List<(Variable, Term)>();
        var targets = new HashSet<Variable>();
        foreach (XElement assignment in Items(element, "listOfEventAssignments"))
        {
            if (math.Read(assignment) is not { } value
                || draft.Find(file.Required(assignment, "variable"), assignment) is not { } target)
            {
                continue;
            }

            if (target.Rule is not null || target.Section == Section.Reactions || !targets.Add(target))
            {
                file.Report(SbmlRules.Invalid, assignment, $"'{target.Id}' is already given by a rule, a law or this "
                    + "event.");
            }

            // Known early for a compartment, since it decides how the species within are kept.
            target.IsChanged |= target.Section == Section.Compartments;
            assignments.Add((target, value));
        }

        return assignments;
    }
}
