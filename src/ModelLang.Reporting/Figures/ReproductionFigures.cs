using ModelLang.Engine;
using ModelLang.Engine.Reproduction;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

internal static class ReproductionFigures
{
    private const int MostBars = 20;

    /// <summary>
    /// The largest elasticities, or without any the disease-free state; then its course if it is periodic.
    /// </summary>
    public static Figure Of(Workspace workspace, ReproductionResult result)
    {
        (string Name, double Value)[] known = [.. result.Elasticities.Where(one => double.IsFinite(one.Value))];
        OrbitTrace? orbit = result.Seasonal?.Orbit;
        Panel[] bars = known.Length > 0 ? [Largest(known, "elasticity of R0", "parameter")]
            : orbit is null ? [Largest(
                [.. result.DiseaseFree.Where(one => double.IsFinite(one.Value))], "disease-free value", "state")]
            : [];
        return new Figure(
            $"{workspace.Declared.Name}: R0 = {result.R0.Show(5)}",
            [.. bars, .. orbit is null ? [] : (Panel[])[Course(workspace, orbit, "The disease-free solution")]]);
    }

    public static Panel Course(Workspace workspace, OrbitTrace orbit, string title) => new(
        AxisNames.Time(workspace),
        new Scale(AxisNames.Of(workspace, [.. orbit.States.Select(state => state.Name)])),
        [.. SeriesMarks.Lines(orbit.Times, orbit.States)])
    {
        Title = title,
    };

    private static Panel Largest((string Name, double Value)[] all, string quantity, string kind)
    {
        (string Name, double Value)[] shown =
            [.. all.OrderByDescending(one => Math.Round(Math.Abs(one.Value), 8)).Take(MostBars)];
        return new Panel(
            new Scale(quantity),
            new Scale(kind) { Categories = [.. shown.Select(one => one.Name)] },
            [new Bars([.. shown.Select(one => one.Value)]), new Guide(0, IsVertical: true) { Colour = Colour.Ink }])
        {
            Title = shown.Length < all.Length ? $"The largest {shown.Length} of {all.Length}" : null,
        };
    }
}
