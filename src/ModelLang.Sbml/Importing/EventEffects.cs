namespace ModelLang.Sbml.Importing;

/// <summary>What an event does to the states, which is more than it assigns where sizes change.</summary>
internal static class EventEffects
{
    public static IEnumerable<string> Targets(SbmlEvent one, Draft draft) =>
        Of(one, one.Values, draft).Select(effect => effect.Target.Text);

    /// <summary>
    /// The effect, given the value of each assignment. A concentration is set within the compartment as it was, and
    /// a change of size keeps the amounts within.
    /// </summary>
    public static IEnumerable<(Term Target, Term Value)> Of(SbmlEvent one, IEnumerable<Term> values, Draft draft)
    {
        var changes = new OrderedDictionary<string, Term>();
        foreach (((Variable target, _), Term value) in one.Assignments.Zip(values))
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
    }
}
