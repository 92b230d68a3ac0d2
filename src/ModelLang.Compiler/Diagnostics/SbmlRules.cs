namespace ModelLang.Compiler.Diagnostics;

/// <summary>
/// The findings of SBML import and export. They stand here so that <see cref="DiagnosticCatalog"/> lists them.
/// </summary>
internal static class SbmlRules
{
    public static readonly DiagnosticRule NotSbml = new(
        "ML6001",
        "The file is not SBML that can be read",
        "`import` reads well-formed XML in SBML level 2 or 3. For safety it takes no DTD, and so no entities, and "
        + "limits how deeply elements nest. Unpack a zip or COMBINE archive first.");

    public static readonly DiagnosticRule Invalid = new(
        "ML6002",
        "The SBML model is invalid or incomplete",
        "An id is unknown or repeated, a value is missing, or a rule of SBML is broken, so the file defines no "
        + "trajectory. Mend it in the tool that wrote it.");

    public static readonly DiagnosticRule Unsupported = new(
        "ML6003",
        "An SBML feature has no counterpart",
        "Packages that change the mathematics, random draws, events that fire in a random order, and algebraic rules "
        + "or fast reactions with no single solution cannot be written in ModelLang. The model is refused, since "
        + "leaving them out would change its results.");

    public static readonly DiagnosticRule Assumed = new(
        "ML6004",
        "The conversion assumes or drops something",
        "The model is converted, but not to the letter: a missing size is taken as 1, say, or a constraint is not "
        + "checked. The message says what.",
        Severity: Severity.Warning);

    public static readonly DiagnosticRule Inexpressible = new(
        "ML6005",
        "SBML cannot express the model",
        "SBML core has no integrals over the past and no arrays, so a model that needs the first, or is too large "
        + "once its arrays are written out, is not exported. An Erlang stay can often stand in for an integral.");
}
