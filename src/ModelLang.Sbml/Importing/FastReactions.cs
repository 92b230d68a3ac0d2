using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Keeps fast reactions at equilibrium. Each of their species is a slow part, which the other reactions change,
/// plus its share of the extents by which the fast ones must run to bring their rates to 0.
/// </summary>
internal sealed class FastReactions(SbmlFile file, Draft draft)
{
    private readonly OrderedDictionary<Variable, Variable> slowParts = [];
    private readonly List<AlgebraicRule> equilibria = [];

    /// <summary>Takes the fast reactions out of the flows, and gives the rule for each one's extent.</summary>
    public List<AlgebraicRule> Separate(List<SbmlEvent> events)
    {
        DraftFlow[] fast = [.. draft.Flows.Where(flow => file.Flag(flow.Reaction.Element, "fast", false))];
        Variable[] species = [.. fast.SelectMany(flow => flow.Shares).Select(share => share.State).Distinct()];
        foreach (DraftFlow flow in fast)
        {
            if (Obstacle(flow, fast, species, events) is { } obstacle)
            {
                throw file.Failure(SbmlRules.Unsupported, flow.Reaction.Element, $"This fast reaction {obstacle}, "
                    + "which is not supported. Give it large rate constants instead, and remove the attribute 'fast'.");
            }
        }

        draft.Flows.RemoveAll(fast.Contains);
        Array.ForEach(species, AddSlowPart);
        StartBeforeEquilibrium();
        Array.ForEach(fast, AddExtent);
        Renew();
        return equilibria;
    }

    /// <summary>Of the roots of a nonlinear equilibrium, those with negative amounts must not pass.</summary>
    public void RejectNegativeRoots(AlgebraicSolver solver)
    {
        if (!equilibria.Exists(solver.IsIterated))
        {
            return;
        }

        Term total = slowParts.Values.Aggregate(Term.Zero, (sum, part) => sum + part.Term);
        foreach (Variable species in slowParts.Keys)
        {
            species.Rule = Term.If(
                Term.Infix(">=", species.Rule!, Term.Of(-1e-6) * total), species.Rule!, Term.Of(double.NaN));
        }
    }

    // Whether each has a change that those before it cannot make together.
    private static bool AreIndependent(DraftFlow[] flows, Variable[] species)
    {
        var basis = new List<double[]>();
        foreach (DraftFlow flow in flows)
        {
            double[] rest = [.. species.Select(one => flow.Shares.Where(s => s.State == one).Sum(s => s.Count))];
            foreach (double[] known in basis)
            {
                double along = Dot(rest, known) / Dot(known, known);
                rest = [.. rest.Zip(known, (a, b) => a - (along * b))];
            }

            basis.Add(rest);
        }

        return basis.TrueForAll(rest => Dot(rest, rest) > 1e-18);

        static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
    }

    private string? Obstacle(DraftFlow flow, DraftFlow[] fast, Variable[] species, List<SbmlEvent> events)
    {
        HashSet<string> own = [.. flow.Shares.Select(share => share.State.Id)];
        Term[] parts = [.. draft.Variables.Values.SelectMany(one => new[] { one.Rule ?? one.Initial, one.Rate })
            .Concat(events.SelectMany(one => one.Terms)).SelectMany(term => term?.Parts() ?? [])];
        return own.Count < flow.Shares.Length ? "names a species twice"
            : flow.Shares.Any(share => MayChange(share.Factor)) ? "has a stoichiometry that changes"
            : flow == fast[^1] && !AreIndependent(fast, species) ? "belongs to fast ones that form a cycle"
            : events.Exists(one => own.Overlaps(EventEffects.Targets(one, draft))) ? "has a species that an event sets"
            : parts.Contains(flow.Reaction.Term) ? "has its rate read by a formula"
            : parts.Any(part => part.Kind == TermKind.Delay && draft.Reads(part).Overlaps(own))
                ? "has a species that a delay reads"
            : null;
    }

    // The unknowns of algebraic rules are not solved for yet, so any rule counts as changing.
    private bool MayChange(Term term) => draft.Varies(term)
        || draft.Reads(term).Any(id => draft.Variables.GetValueOrDefault(id) is { Rule: not null });

    // An equation and not flows, since this part counts no molecules: a stochastic run must refuse it.
    private void AddSlowPart(Variable species)
    {
        var slow = new Variable(draft.NewId($"{species.Id}_slow"), Section.Species, species.Element)
        {
            Purpose = $"{species.Id} before the fast reactions settle",
            Initial = species.Initial,
            Rate = draft.FlowInto(species),
        };
        draft.Variables.Insert(draft.Variables.IndexOf(species.Id), slow.Id, slow);
        (slowParts[species], species.Rule) = (slow, slow.Term);
        DraftFlow[] others = [.. draft.Flows.Select(flow =>
            flow with { Shares = flow.Shares.RemoveAll(share => share.State == species) })];
        draft.Flows.Clear();
        draft.Flows.AddRange(others.Where(flow => !flow.Shares.IsEmpty));
    }

    // Initial assignments see the species as the file gives them.
    private void StartBeforeEquilibrium()
    {
        string[] ids = [.. slowParts.Keys.Select(species => species.Id)];
        foreach (Variable one in draft.Variables.Values.Where(one => ids.Length > 0 && one.Initial is not null))
        {
            one.Initial =
                draft.Expand(one.Initial!, other => draft.Reads(other.Term).Overlaps(ids) ? other.Rule : null);
        }
    }

    private void AddExtent(DraftFlow flow)
    {
        Variable reaction = flow.Reaction;
        string id = draft.NewId($"{reaction.Id}_extent");
        Variable extent = draft.Add(new Variable(id, Section.Derived, reaction.Element)
        {
            Purpose = $"how far {reaction.Id} runs to reach its equilibrium",
            Initial = Term.Zero,
            Rule = Term.Zero,
        });
        foreach (Share share in flow.Shares)
        {
            Term change = Term.Of(Math.Abs(share.Count)) * share.Factor * extent.Term / share.Volume;
            share.State.Rule = share.Count > 0 ? share.State.Rule! + change : share.State.Rule! - change;
        }

        equilibria.Add(new AlgebraicRule(reaction.Element, reaction.Term, extent) { IsEquilibrium = true });
    }

    // Slow parts of opposite signs would cancel, and leave a species that has decayed with no correct digit.
    private void Renew()
    {
        Term[] overdrawn = [.. slowParts.Where(one => one.Value.Rate!.Value != 0).Select(one => Term.Infix(
            "and",
            Term.Infix("<", one.Value.Term, Term.Zero),
            Term.Infix(">", one.Key.Term, Term.Of(-1e-9) * one.Value.Term)))];
        if (overdrawn.Length > 0)
        {
            draft.Events.Add(new DraftEvent(
                "when", Term.Infix("or", [.. overdrawn]), [.. slowParts.Select(one => (one.Value.Term, one.Key.Term))])
            {
                Purpose = "The slow parts start again from the equilibrium. No species changes.",
            });
        }
    }
}
