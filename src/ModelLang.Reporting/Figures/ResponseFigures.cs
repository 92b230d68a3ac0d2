using ModelLang.Engine;
using ModelLang.Engine.Response;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>A Bode plot: the gain on logarithmic axes, and the phase under it.</summary>
internal static class ResponseFigures
{
    public static Figure Of(ResponseResult result)
    {
        double[] omegas = [.. result.Curve.Select(point => point.Omega)];
        double[] degrees = [.. result.Curve.Select(point => double.RadiansToDegrees(point.Phase))];
        string unit = result.IsDiscrete ? "step" : "unit of time";
        var frequency = new Scale($"angular frequency ω (radians per {unit})", omegas[0], omegas[^1]) { IsLog = true };
        Mark[] cutoffs = [.. new[] { result.LowerCutoff, result.UpperCutoff }.OfType<double>()
            .Select(omega =>
                new Guide(omega, IsVertical: true) { Label = $"cut-off {omega.Show(3)}", Colour = Colour.Series(1) })];
        return new(
            $"{result.Model}: response of {result.Output} to {result.Input}",
            new Panel(
                frequency,
                new Scale("gain") { IsLog = result.MaxGain > 0 },
                [.. cutoffs, new Line(omegas, [.. result.Curve.Select(point => point.Gain)])]),
            new Panel(
                frequency,
                new Scale("phase (degrees)"),
                [.. cutoffs.Select(mark => mark with { Label = null }), new Line(omegas, degrees)]));
    }
}
