using ModelLang.Engine;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>Axis labels with the units that the model gives.</summary>
internal static class AxisNames
{
    public static Scale Time(Workspace workspace) => new(WithUnit("time", workspace.TimeUnit));

    /// <summary>One quantity's name, or a word for several; then the unit, if they share one.</summary>
    public static string Of(Workspace workspace, IReadOnlyList<string> names, string several = "value")
    {
        string?[] units = [.. names.Select(name => name.Split('[')[0]).Distinct().Select(workspace.UnitOf).Distinct()];
        return WithUnit(names.Count == 1 ? names[0] : several, units.Length == 1 ? units[0] : null);
    }

    private static string WithUnit(string label, string? unit) => unit is null or "1" ? label : $"{label} ({unit})";
}
