using System.Numerics;
using ModelLang.Engine;
using ModelLang.Engine.Floquet;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

internal static class FloquetFigures
{
    /// <summary>Beyond this the unit circle would be a dot, and the exponents are drawn instead.</summary>
    private const double LargestMultiplier = 10;

    /// <summary>The multipliers beside the unit circle, under one turn of the cycle if there is one.</summary>
    public static Figure Of(Workspace workspace, FloquetResult result)
    {
        Panel spectrum = result.Ratio <= LargestMultiplier ? Multipliers(result) : Exponents(result);
        return result.Cycle is { } orbit
            ? new Figure($"{workspace.Declared.Name}: a cycle of period {result.Period.Show(5)}",
                ReproductionFigures.Course(workspace, orbit, "One turn"), spectrum)
            : new Figure($"{workspace.Declared.Name}: growth rate {result.GrowthRate.Show(5)}", spectrum);
    }

    private static Panel Multipliers(FloquetResult result)
    {
        double[] turns = [.. Enumerable.Range(0, 181).Select(k => k / 90.0)];
        double reach = 1.15 * Math.Max(1, result.Ratio);
        var circle = new Line(Array.ConvertAll(turns, double.CosPi), Array.ConvertAll(turns, double.SinPi))
        {
            Label = "unit circle",
            Colour = Colour.Faint,
            Width = 1,
        };
        return new Panel(new("real part", -reach, reach), new("imaginary part", -reach, reach),
            [circle, Dots(result.Multipliers, "multipliers")])
        {
            IsSquare = true,
        };
    }

    private static Panel Exponents(FloquetResult result) => new(
        new("real part"),
        new("imaginary part", -1.1 * Math.PI / result.Period, 1.1 * Math.PI / result.Period),
        [new Guide(0, IsVertical: true) { Label = "no growth", Colour = Colour.Faint },
            Dots(result.Exponents, "exponents")]);

    private static Points Dots(IReadOnlyList<Complex> values, string label) =>
        new([.. values.Select(value => value.Real)], [.. values.Select(value => value.Imaginary)]) { Label = label };
}
