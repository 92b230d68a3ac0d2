using System.Collections.Immutable;
using System.Reflection;

namespace ModelLang.Compiler.Diagnostics;

/// <summary>
/// Every rule of the compiler, gathered from its static fields so that each phase keeps its own. The first digit
/// of a code names the phase: 1 syntax, 2 binding, 3 units, 4 infection and analyses, 5 lowering.
/// </summary>
internal static class DiagnosticCatalog
{
    /// <summary>The rules in the order of their codes.</summary>
    public static ImmutableArray<DiagnosticRule> All { get; } =
    [
        .. typeof(DiagnosticCatalog).Assembly.GetTypes()
            .Where(type => !type.ContainsGenericParameters)
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(member => member.FieldType == typeof(DiagnosticRule))
            .Select(member => member.GetValue(null))
            .OfType<DiagnosticRule>()
            .Distinct()
            .OrderBy(rule => rule.Code, StringComparer.Ordinal),
    ];

    /// <summary>Finds <c>ML1001</c> by that name, by <c>ml1001</c> or by <c>1001</c>.</summary>
    public static DiagnosticRule? Find(string code) =>
        All.FirstOrDefault(
            rule => rule.Code.Equals(code, StringComparison.OrdinalIgnoreCase) || rule.Code[2..] == code);
}
