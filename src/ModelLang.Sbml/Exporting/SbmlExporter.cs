using System.Text;
using System.Xml;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Engine;
using ModelLang.Symbolic;
using static ModelLang.Sbml.Exporting.Tags;

namespace ModelLang.Sbml.Exporting;

/// <summary>
/// Writes a model as SBML level 3 version 2. States in flows become species, counted as amounts in one compartment
/// of size 1; other states become parameters with rate rules, and <c>let</c>s assignment rules.
/// </summary>
internal sealed class SbmlExporter
{
    private readonly Workspace workspace;
    private readonly LoweredModel model;
    private readonly Evaluator settings;
    private readonly SbmlIds ids;
    private readonly MathWriter math;
    private readonly Lists lists = new();
    private readonly HashSet<string> species = [];
    private readonly string compartment;

    private SbmlExporter(Workspace workspace, CancellationToken cancellation)
    {
        this.workspace = workspace;
        model = workspace.Delayed;
        double size = LoopCost.Of(model) + model.Settings.Sum(setting => (double)setting.Symbol.Length);
        if (size > MathWriter.MostOperations)
        {
            throw new ModelException(SbmlRules.Inexpressible.At(
                model.Span, "SBML has no arrays, and written out this model is too large. Use smaller indices."));
        }

        model = model.IsDiscrete ? DiscreteSteps.AsEvent(model) : model;
        settings = workspace.EvaluateSettings();
        ids = new SbmlIds(
            model.States.Select(state => state.Symbol).Concat(model.Lets.Concat(Parameters).Select(one => one.Symbol)));
        math = new MathWriter(model, ids, settings, cancellation);
        compartment = ids.New("population");
    }

    private IEnumerable<Definition> Parameters =>
        model.Settings.Where(setting => setting.Symbol.Role == Role.Parameter);

    /// <exception cref="ModelException">SBML cannot express the model.</exception>
    public static Conversion Export(Workspace workspace, CancellationToken cancellation = default) =>
        DeepStack.Run(() => new SbmlExporter(workspace, cancellation).Write());

    private Conversion Write()
    {
        species.UnionWith(model.Flows.SelectMany(flow => LoopRunner.Turns(flow.Loops, settings)
            .SelectMany(_ => flow.Sources.Concat(flow.Products).Select(one => math.IdOf(one.State)))));
        var initials = model.Settings.ToDictionary(setting => setting.Symbol);
        foreach (State state in model.States)
        {
            Declare(state.Symbol, initials[state.Initial]);
        }

        foreach (Definition definition in Parameters.Concat(model.Lets))
        {
            Declare(definition.Symbol, definition);
        }

        foreach (Assignment equation in model.Equations)
        {
            lists.Rules.AddRange(LoopRunner.Turns(equation.Loops, settings).Select(_ =>
                Tag(
                    "rateRule",
                    Is("variable", math.IdOf(equation.Target)),
                    MathMl.Math(math.Value(equation.Value, equation.Span)))));
        }

        var signs = new RateSigns(model, settings);
        lists.Reactions.AddRange(model.Flows.SelectMany(flow =>
            LoopRunner.Turns(flow.Loops, settings).Select(_ => Reaction(flow, signs.MayBeNegative(flow.Rate)))));
        new EventExporter(model, ids, math, settings, lists).Write();
        foreach ((string state, string initial) in math.Initials)
        {
            lists.AddParameter(initial, isConstant: true, MathMl.Name(state));
        }

        double start = Clock(model.Clock.Start);
        return new Conversion(Serialize(Document()), start == 0 ? [] : [SbmlRules.Assumed.At(
            initials[model.Clock.Start].Span,
            FormattableString.Invariant($"SBML starts at time 0, so other tools will show t = {start} as time 0."))]);
    }

    private double Clock(Symbol symbol) => settings.Evaluate(model.Pool.Reference(symbol));

    private void Declare(Symbol symbol, Definition definition)
    {
        bool isLet = symbol.Role == Role.Let;
        HashSet<int> given = isLet
            ? []
            : [.. workspace.Settings.Given.Select(set => set.Slot - workspace.Frame.OffsetOf(definition.Symbol))];
        foreach ((int position, Evaluator turn) in LoopRunner.Turns(definition.Loops, settings).Index())
        {
            string id = ids[symbol, position], name = symbol.ElementName(position);
            bool isNumber = !isLet && (given.Contains(position) || definition.Value.IsStatic);
            bool isSpecies = species.Contains(id);
            (isSpecies ? lists.Species : lists.Parameters).Add(Tag(
                isSpecies ? "species" : "parameter",
                Is("id", id),
                name == id ? null : Is("name", Clean(name)),
                isSpecies ? Is("compartment", compartment) : null,
                isNumber ? Is(isSpecies ? "initialAmount" : "value", turn.Evaluate(definition.Target)) : null,
                isSpecies ? new[] { Is("hasOnlySubstanceUnits", true), Is("boundaryCondition", false) } : null,
                Is("constant", symbol.Role == Role.Parameter),
                position == 0 ? Notes(definition.Description, definition.Unit) : null));
            if (!isNumber)
            {
                XElement formula =
                    MathMl.Math(math.Value(definition.Value, definition.Span, isInitialAssignment: !isLet));
                (isLet ? lists.Rules : lists.InitialAssignments).Add(isLet
                    ? Tag("assignmentRule", Is("variable", id), formula)
                    : Tag("initialAssignment", Is("symbol", id), formula));
            }
        }
    }

    private XElement Reaction(Flow flow, bool isReversible)
    {
        string[] from = [.. flow.Sources.Select(one => math.IdOf(one.State))];
        string[] to = [.. flow.Products.Select(one => math.IdOf(one.State))];
        string name = from.Length == 0 ? $"to_{to[0]}" : to.Length == 0 ? $"from_{from[0]}" : $"{from[0]}_to_{to[0]}";
        XElement law = MathMl.Math(math.Value(flow.Rate, flow.Span));
        IEnumerable<string> modifiers = law.Descendants(SbmlNames.MathMl + "ci").Select(use => use.Value)
            .Where(species.Contains).Except([.. from, .. to]);
        return Tag(
            "reaction",
            Is("id", ids.New(name)),
            Is("reversible", isReversible),
            List("listOfReactants", flow.Sources.Zip(from, Reference)),
            List("listOfProducts", flow.Products.Zip(to, Reference)),
            List("listOfModifiers", modifiers.Select(id => Tag("modifierSpeciesReference", Is("species", id)))),
            Tag("kineticLaw", law));

        static XElement Reference(Species one, string id) =>
            Tag("speciesReference", Is("species", id), Is("stoichiometry", one.Count), Is("constant", true));
    }

    private XElement Document()
    {
        (string Name, double Value)[] span =
            [("from", Clock(model.Clock.Start)), ("to", Clock(model.Clock.End)), ("step", Clock(model.Clock.Step))];
        XElement place = Tag(
            "compartment", Is("id", compartment), Is("spatialDimensions", 3), Is("size", 1), Is("constant", true));
        return Tag("sbml", Is("level", 3), Is("version", 2), Tag(
            "model",
            Is("id", ids.New(model.Name)),
            Notes(model.Description, null),
            Tag(
                "annotation",
                new XElement(
                    SbmlNames.Simulate,
                    span.Where(part => double.IsFinite(part.Value)).Select(part => Is(part.Name, part.Value)))),
            List("listOfCompartments", species.Count == 0 ? [] : [place]),
            List("listOfSpecies", lists.Species),
            List("listOfParameters", lists.Parameters),
            List("listOfInitialAssignments", lists.InitialAssignments),
            List("listOfRules", lists.Rules),
            List("listOfReactions", lists.Reactions),
            List("listOfEvents", lists.Events)));
    }

    private static string Serialize(XElement document)
    {
        var text = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        using (var writer = XmlWriter.Create(
            text, new XmlWriterSettings { Indent = true, NewLineChars = "\n", OmitXmlDeclaration = true }))
        {
            document.Save(writer);
        }

        return text.Append('\n').ToString();
    }
}
