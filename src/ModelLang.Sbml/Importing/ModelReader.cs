using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Reads an SBML model into a draft: its values and rules here, and its reactions and events through others.
/// </summary>
internal sealed class ModelReader
{
    private readonly SbmlFile file;
    private readonly Draft draft;
    private readonly MathReader math;

    private ModelReader(SbmlFile file)
    {
        this.file = file;
        draft = new Draft(file);
        math = new MathReader(file, draft);
    }

    private XElement Model => file.Model;

    /// <exception cref="ModelException">The model is invalid, or has a feature that the language lacks.</exception>
    public static Draft Read(SbmlFile file) => new ModelReader(file).Read();

    private Draft Read()
    {
        Packages.Check(file);
        file.StopAtErrors();
        var reactions = new ReactionReader(file, draft, math);
        Declare("listOfCompartments", Section.Compartments, "size");
        DeclareSpecies();
        Declare("listOfParameters", Section.Parameters, "value");
        reactions.Declare();
        var functions = new FunctionReader(file, draft, math);
        functions.Read();
        List<(XElement Element, Term Residual)> equations = ReadRules();
        List<SbmlEvent> events = new EventReader(file, draft, math).Read();
        reactions.ReadLaws();
        List<AlgebraicRule> algebraic = new AlgebraicMatching(file, draft).Match(equations, events);
        TrackAmounts();
        reactions.AddFlows();
        foreach (Variable target in events.SelectMany(one => one.Assignments).Select(assignment => assignment.Target))
        {
            (target.Amount ?? target).IsChanged = true;
        }

        foreach (XElement constraint in Items(Model, "listOfConstraints"))
        {
            file.Report(SbmlRules.Assumed, constraint, "Constraints are not checked during a run, so this one is left "
                + "out.");
        }

        functions.CheckCalls(draft.Parts(events).Concat(equations.SelectMany(one => one.Residual.Parts())));
        file.StopAtErrors();
        var solver = new AlgebraicSolver(file, draft);
        var fast = new FastReactions(file, draft);
        solver.Solve([.. algebraic, .. fast.Separate(events)]);
        fast.RejectNegativeRoots(solver);
        file.StopAtErrors();
        new SymbolExpander(file, draft).Expand(events);
        SupplyMissingValues(events);
        file.StopAtErrors();
        var start = new StartValues(file, draft);
        solver.Check(start);
        file.StopAtErrors();
        new EventPlanner(file, draft, start).Plan(events);
        return draft;
    }

    private Term? Number(XElement element, string attribute) =>
        file.Number(element, attribute) is { } value ? Term.Of(value) : null;

    private void Declare(string list, Section section, string attribute)
    {
        foreach (XElement element in Items(Model, list))
        {
            draft.Add(new Variable(draft.IdOf(element), section, element) { Initial = Number(element, attribute) });
        }
    }

    private void DeclareSpecies()
    {
        foreach (XElement element in Items(Model, "listOfSpecies"))
        {
            Variable species = draft.Add(new Variable(draft.IdOf(element), Section.Species, element));
            Variable? place = draft.Variables.GetValueOrDefault(file.Required(element, "compartment"));
            if (place is not { Section: Section.Compartments })
            {
                throw file.Failure(SbmlRules.Invalid, element, $"The compartment of '{species.Id}' is not defined.");
            }

            bool isAmount = file.Flag(element, "hasOnlySubstanceUnits", false)
                || file.Number(place.Element, "spatialDimensions") == 0;
            species.Volume = isAmount ? null : place;
            species.Initial = Number(element, "initialAmount") is { } amount ? (isAmount ? amount : amount / place.Term)
                : Number(element, "initialConcentration") is { } density ? (isAmount ? density * place.Term : density)
                : null;
        }
    }

    // Returns the algebraic rules, whose unknowns are known only once all else is.
    private List<(XElement, Term)> ReadRules()
    {
        var equations = new List<(XElement, Term)>();
        var assigned = new HashSet<Variable>();
        foreach (XElement rule in Items(Model, "listOfInitialAssignments").Concat(Items(Model, "listOfRules")))
        {
            string kind = rule.Name.LocalName;
            if (math.Read(rule) is not { } formula)
            {
                continue;
            }

            string attribute = kind == "initialAssignment" ? "symbol" : "variable";
            if (kind == "algebraicRule")
            {
                equations.Add((rule, formula));
            }
            else if (kind is not ("initialAssignment" or "assignmentRule" or "rateRule"))
            {
                file.Report(SbmlRules.Invalid, rule, $"SBML has no rule <{kind}>. Write it as an assignment rule, a "
                    + "rate rule or an algebraic rule.");
            }
            else if (draft.Find(file.Required(rule, attribute), rule) is { } target)
            {
                if (target.Section == Section.Reactions || (target.Rule ?? target.Rate) is not null
                    || (kind != "rateRule" && !assigned.Add(target)))
                {
                    file.Report(SbmlRules.Invalid, rule, $"'{target.Id}' is already given by another rule, assignment "
                        + "or law.");
                }

                _ = kind switch
                {
                    "assignmentRule" => target.Rule = formula,
                    "rateRule" => target.Rate = formula,
                    _ => target.Initial = formula,
                };
            }
        }

        return equations;
    }

    // Reactions and events conserve amounts, so where a size changes, the amount is the state.
    private void TrackAmounts()
    {
        foreach (Variable species in
            draft.Variables.Values.Where(one => one is { Volume: not null, Rule: null, Rate: null }).ToList())
        {
            Variable volume = species.Volume!;
            if (volume.Rule is null && !volume.IsState)
            {
                continue;
            }

            Term? initial = species.Initial is { Kind: TermKind.Infix, Text: "/", Args: [var given, var size] }
                && size == volume.Term
                ? given
                : species.Initial is null ? null : species.Initial * volume.Term;
            species.Amount = new Variable(draft.NewId($"{species.Id}_amount"), Section.Species, species.Element)
            {
                Purpose = $"the amount of {species.Id}",
                Initial = initial,
            };
            draft.Variables.Insert(draft.Variables.IndexOf(species.Id), species.Amount.Id, species.Amount);
            species.Rule = species.Amount.Term / volume.Term;
        }
    }

    private void SupplyMissingValues(List<SbmlEvent> events)
    {
        HashSet<string> used =
            [.. draft.Parts(events).Where(part => part.Kind == TermKind.Name).Select(name => name.Text)];
        foreach (Variable variable in
            draft.Variables.Values.Where(variable => (variable.Rule ?? variable.Initial) is null))
        {
            bool matters = used.Contains(variable.Id) || variable.IsState;
            bool isSize = variable.Section == Section.Compartments;
            variable.Initial = isSize ? Term.One : Term.Of(double.NaN);
            if (matters)
            {
                file.Report(isSize ? SbmlRules.Assumed : SbmlRules.Invalid, variable.Element, isSize
                    ? $"'{variable.Id}' has no size, so it is given the size 1."
                    : $"'{Text(variable.Element, "id")}' has no initial value. Give it one, or an initial assignment.");
            }
        }
    }
}
