using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

/// <summary>Refuses a file in which a package of level 3 changes the mathematics of the core model.</summary>
internal static class Packages
{
    private const string Prefix = "http://www.sbml.org/sbml/level3/";

    public static void Check(SbmlFile file)
    {
        IEnumerable<(XNamespace Space, XElement Element)> uses = file.Model.DescendantsAndSelf()
            .SelectMany(element => element.Attributes().Select(one => one.Name).Prepend(element.Name)
                .Select(name => (name.Namespace, element)));
        foreach (IGrouping<XNamespace, XElement> package in uses.GroupBy(use => use.Space, use => use.Element))
        {
            string? required = file.Root.Attribute(package.Key + "required")?.Value.Trim();
            string? name = NameOf(package.Key);
            if (package.Key != XNamespace.None && (name ?? required) is not null
                && Obstacle(file, name, required is "false" or "0", package) is var (place, remedy))
            {
                file.Report(SbmlRules.Unsupported, place, $"The SBML package '{name ?? package.Key.NamespaceName}' is "
                    + $"not supported. {remedy}");
            }
        }
    }

    private static string? NameOf(XNamespace space) => space.NamespaceName.StartsWith(Prefix, StringComparison.Ordinal)
        && space.NamespaceName[Prefix.Length..].Split('/') is [_, not "core" and var name, ..]
            ? name
            : null;

    // Some packages must call themselves required, or may not, whatever a file does with them.
    private static (XElement Place, string Remedy)? Obstacle(
        SbmlFile file, string? name, bool isOptional, IEnumerable<XElement> uses)
    {
        (XElement? place, string remedy) = name switch
        {
            "layout" or "render" or "groups" or "req" or "l3v2extendedmath" => (null, ""),
            "comp" => (
                Named("submodel", "replacedElement", "replacedBy"), "Flatten the model first, with libSBML."),
            "distrib" => (Named("drawFromDistribution"), "Put a value in place of each random draw."),
            "fbc" => (
                IsFluxBalance() ? uses.First() : null,
                "This is a flux balance model, which has no dynamics. Give every reaction a kinetic law."),
            "qual" => (
                isOptional && HasLaws() ? null : uses.First(), "A logical model has no rates to follow in time."),
            _ => (isOptional ? null : uses.First(), "Only SBML core can be read."),
        };
        return place is null ? null : (place, remedy);

        XElement? Named(params string[] names) => uses.FirstOrDefault(use => names.Contains(use.Name.LocalName));

        bool HasLaws() => Reactions().Any(HasLaw) || Items(file.Model, "listOfRules").Any();

        bool IsFluxBalance() => !Reactions().All(HasLaw) && (!HasLaws()
            || Named("objective", "fluxBound") is not null
            || uses.Attributes().Any(one => one.Name.LocalName is "lowerFluxBound" or "upperFluxBound"));

        IEnumerable<XElement> Reactions() => Items(file.Model, "listOfReactions");
    }

    private static bool HasLaw(XElement reaction) => MathReader.Content(Child(reaction, "kineticLaw")) is not null;
}
