using ModelLang.Engine;
using ModelLang.Engine.Growth;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

internal static class GrowthFigures
{
    private const int MostLinks = 10;

    public static Figure Of(GrowthResult result) => new(
        $"{result.Model}: λ = {result.Lambda.Show(5)} per step",
        [.. new[]
        {
            ByStage(result, "Stable structure", "share", phase => phase.Stable),
            ByStage(result, "Reproductive value", "relative value", phase => phase.ReproductiveValue),
            Elasticities(result),
        }.OfType<Panel>().DefaultIfEmpty(Offspring(result))]);

    // All that there is to show of a life cycle with no long-run structure.
    private static Panel Offspring(GrowthResult result) => ByStage(
        result,
        "What one individual leaves a step later",
        "survivors and offspring",
        phase => [.. result.States.Select((_, j) => result.States.Select((_, i) => phase.Matrix[i, j]).Sum())])!;

    private static Panel? ByStage(
        GrowthResult result, string title, string measure, Func<GrowthPhase, IReadOnlyList<double>?> values)
    {
        if (values(result.Phases[0]) is not IReadOnlyList<double> first)
        {
            return null;
        }

        if (result.Phases.Length == 1)
        {
            return StatePanel.Of(title, measure, result.States, (null, [.. first]));
        }

        // The first phase is drawn again at the end, to close the cycle.
        IReadOnlyList<double>[] phases = [.. result.Phases.Select(phase => values(phase)!), first];
        IEnumerable<Line> lines = SeriesMarks.Lines(
            [.. phases.Select((_, t) => (double)t)],
            result.States.Select((name, i) => (name, phases.Select(phase => phase[i]).ToArray())));
        return new Panel(new Scale("step of the period"), new Scale(measure, Low: 0), [.. lines]) { Title = title };
    }

    private static Panel? Elasticities(GrowthResult result)
    {
        GrowthEffect[] links = [.. result.Links().OrderByDescending(link => link.Elasticity).Take(MostLinks)];
        return links.Length == 0 ? null : StatePanel.Of(
            "Transitions that matter most",
            "elasticity of λ",
            [.. links.Select(link => link.Name)],
            (null, [.. links.Select(link => link.Elasticity)]));
    }
}
