using System.Runtime.CompilerServices;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

/// <summary>An equation <c>0 = Residual</c>, and the variable that it determines.</summary>
internal sealed record AlgebraicRule(XElement Element, Term Residual, Variable Unknown)
{
    /// <summary>The unknown is the extent of a fast reaction, and the residual is its rate.</summary>
    public bool IsEquilibrium { get; init; }
}

/// <summary>Finds the unknown of each algebraic rule, which SBML leaves to be worked out.</summary>
internal sealed class AlgebraicMatching(SbmlFile file, Draft draft)
{
    private readonly Dictionary<Variable, List<int>> rulesOf = [];
    private readonly Dictionary<int, Variable> unknowns = [];
    private readonly HashSet<string?> reacting = [.. Items(file.Model, "listOfReactions")
        .SelectMany(reaction => ReactionReader.References(reaction)).Select(one => Text(one.Element, "species"))];

    /// <summary>How surely a variable is meant as an unknown, the surest first.</summary>
    private enum Claim
    {
        HasNoValue,
        HasValue,
        IsBoundaryOfReaction,
    }

    /// <summary>Each unknown gets a rule that stands in until it is solved for.</summary>
    public List<AlgebraicRule> Match(List<(XElement Element, Term Residual)> rules, List<SbmlEvent> events)
    {
        HashSet<Variable> assigned = [.. events.SelectMany(one => one.Assignments).Select(one => one.Target)];
        foreach ((int index, (_, Term residual)) in rules.Index())
        {
            // Neither its rate nor its past determines a value.
            Term values =
                residual.Rewrite(part => part.Kind is TermKind.RateOf or TermKind.Delay ? Term.Zero : part);
            foreach (Variable free in draft.Reads(values).Select(id => draft.Variables.GetValueOrDefault(id))
                .OfType<Variable>().Where(IsFree).Except(assigned))
            {
                rulesOf.TryAdd(free, []);
                rulesOf[free].Add(index);
            }
        }

        Variable[] spare = [.. rulesOf.Keys.OrderBy(ClaimOf).Where(free => !Place(free, []))];
        foreach (Variable free in spare)
        {
            // A search that fails has visited every rule whose unknown this one could replace.
            HashSet<int> visited = [];
            Place(free, visited);
            int rule = visited.MaxBy(index => ClaimOf(unknowns[index]));
            ReportChoice(rules[rule].Element, unknowns[rule], free);
        }

        foreach ((_, (XElement element, _)) in rules.Index().Where(rule => !unknowns.ContainsKey(rule.Index)))
        {
            file.Report(SbmlRules.Unsupported, element, "This algebraic rule has no unknown: all that it mentions is "
                + "constant or determined otherwise. Mark its unknown with constant=\"false\"; if it only ties states "
                + "together (an index above 1), differentiate it or remove it.");
        }

        unknowns.Values.ToList().ForEach(unknown => unknown.Rule = Term.Zero);
        return [.. unknowns.OrderBy(match => match.Key)
            .Select(match => new AlgebraicRule(rules[match.Key].Element, rules[match.Key].Residual, match.Value))];
    }

    private bool IsFree(Variable one) => one is { Rule: null, Rate: null, Purpose: null }
        && !file.Flag(one.Element, "constant", one.Section != Section.Species)
        && (!reacting.Contains(one.Id) || file.Flag(one.Element, "boundaryCondition", false));

    private Claim ClaimOf(Variable one) => one.Initial is null ? Claim.HasNoValue
        : reacting.Contains(one.Id) ? Claim.IsBoundaryOfReaction
        : Claim.HasValue;

    // Gives a variable a rule, moving others on to make room (Kuhn's augmenting paths).
    private bool Place(Variable free, HashSet<int> visited)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (int rule in rulesOf[free].Where(visited.Add))
        {
            if (!unknowns.TryGetValue(rule, out Variable? holder) || Place(holder, visited))
            {
                unknowns[rule] = free;
                return true;
            }
        }

        return false;
    }

    private void ReportChoice(XElement rule, Variable chosen, Variable spare)
    {
        if (ClaimOf(chosen) == ClaimOf(spare))
        {
            file.Report(SbmlRules.Invalid, rule, $"This algebraic rule could determine '{chosen.Id}' or '{spare.Id}'. "
                + "Mark the one that keeps its value with constant=\"true\".");
        }
        else if (ClaimOf(chosen) != Claim.HasNoValue)
        {
            file.Report(SbmlRules.Assumed, rule, $"This algebraic rule is solved for '{chosen.Id}', and the boundary "
                + $"species '{spare.Id}' keeps its value. Mark the one that should with constant=\"true\".");
        }
    }
}
