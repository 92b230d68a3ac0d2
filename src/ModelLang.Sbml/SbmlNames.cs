using System.Xml.Linq;

namespace ModelLang.Sbml;

/// <summary>The namespaces and symbols that SBML files use.</summary>
internal static class SbmlNames
{
    public const string Symbols = "http://www.sbml.org/sbml/symbols/";

    public static XNamespace Level3Version2 { get; } = "http://www.sbml.org/sbml/level3/version2/core";

    public static XNamespace MathMl { get; } = "http://www.w3.org/1998/Math/MathML";

    /// <summary>An annotation that keeps a model's time span, for which SBML has no place.</summary>
    public static XName Simulate { get; } = XNamespace.Get("urn:modellang:sbml") + "simulate";
}
