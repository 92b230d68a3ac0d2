using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Symbolic.Printing;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

/// <summary>Makes each reaction a <c>let</c>, its rate in amount per time, and a flow.</summary>
internal sealed class ReactionReader(SbmlFile file, Draft draft, MathReader math)
{
    private readonly List<Variable> reactions = [];
    private readonly Dictionary<XElement, Variable> namedCounts = [];

    public void Declare()
    {
        foreach (XElement element in Items(file.Model, "listOfReactions"))
        {
            reactions.Add(draft.Add(new Variable(draft.IdOf(element), Section.Reactions, element)));
            foreach ((XElement reference, _) in
                References(element).Where(one => !file.IsLevel2 && Text(one.Element, "id") is not null))
            {
                namedCounts[reference] = draft.Add(new Variable(draft.IdOf(reference), Section.Parameters, reference)
                {
                    Initial = file.Number(reference, "stoichiometry") is { } count ? Term.Of(count) : null,
                });
            }
        }
    }

    public void ReadLaws() => reactions.ForEach(reaction => reaction.Rule = Law(reaction));

    public void AddFlows() => reactions.ForEach(AddFlow);

    public static IEnumerable<(XElement Element, int Sign)> References(XElement reaction) =>
        Items(reaction, "listOfReactants").Select(one => (one, -1))
            .Concat(Items(reaction, "listOfProducts").Select(one => (one, 1)));

    // A count before a state is a plain positive decimal.
    private static bool IsPlain(Term count) =>
        count.Value > 0 && Numerals.Text(count.Value.Value).All(sign => char.IsAsciiDigit(sign) || sign == '.');

    private Term Law(Variable reaction)
    {
        XElement? law = Child(reaction.Element, "kineticLaw");
        var locals = new Dictionary<string, Term>();
        foreach (XElement element in Items(law, "listOfLocalParameters").Concat(Items(law, "listOfParameters")))
        {
            string id = draft.IdOf(element, isLocal: true);
            locals[id] = draft.Add(new Variable(draft.NewId($"{reaction.Id}_{id}"), Section.Reactions, element)
            {
                Purpose = Text(element, "name") is { Length: > 0 } name && name != id ? name : $"{id} in {reaction.Id}",
                Initial = file.Number(element, "value") is { } value ? Term.Of(value) : null,
            }).Term;
        }

        Term? rate = math.Read(law, locals);
        if (rate is null)
        {
            file.Report(SbmlRules.Assumed, reaction.Element, $"'{reaction.Id}' has no kinetic law, so its rate is 0.");
        }

        return rate ?? Term.Zero;
    }

    private void AddFlow(Variable reaction)
    {
        var shares = new List<Share>();
        foreach ((XElement reference, int sign) in References(reaction.Element))
        {
            Term count = Count(reference);
            if (Changed(reference) is not { } species || count.Value == 0)
            {
                continue;
            }

            Variable state = species.Amount ?? species;
            string? id = Text(species.Element, "conversionFactor") ?? Text(file.Model, "conversionFactor");
            Term factor = (id is null ? null : draft.Find(id, species.Element)?.Term) ?? Term.One;
            shares.Add(IsPlain(count)
                ? new Share(state, sign * count.Value!.Value, factor)
                : new Share(state, sign, count * factor));
            state.IsChanged = true;
        }

        if (shares.Count > 0)
        {
            draft.Flows.Add(new DraftFlow(reaction, [.. shares]));
        }
    }

    private Term Count(XElement reference)
    {
        Term? count = namedCounts.GetValueOrDefault(reference)?.Term ?? math.Read(Child(reference, "stoichiometryMath"))
            ?? (file.Number(reference, "stoichiometry") is { } value ? Term.Of(value) : null);
        if (count is null && !file.IsLevel2)
        {
            file.Report(SbmlRules.Assumed, reference, "The stoichiometry is missing, so it is taken as 1.");
        }

        return count ?? Term.One;
    }

    // The species that a reference names, unless reactions leave it alone.
    private Variable? Changed(XElement reference)
    {
        if (draft.Find(file.Required(reference, "species"), reference) is not { } species
            || file.Flag(species.Element, "boundaryCondition", false))
        {
            return null;
        }

        bool hasRule = species.Amount is null && (species.Rule ?? species.Rate) is not null;
        if (species.Section != Section.Species || hasRule || file.Flag(species.Element, "constant", false))
        {
            file.Report(SbmlRules.Invalid, reference, $"A reaction cannot change '{species.Id}', which "
                + (species.Section != Section.Species ? "is no species."
                    : $"{(hasRule ? "has a rule" : "is constant")}. Mark it with boundaryCondition=\"true\"."));
        }

        return species;
    }
}
