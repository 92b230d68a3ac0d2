using ModelLang.Runtime.Curves;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.Curves;

public class SeriesCurveTests
{
    private static readonly double[] Times = [0, 1, 2.5, 3, 7], Values = [2, -1, 4, 4.5, 2];

    [Theory]
    [InlineData(Interpolation.Step, 2)]
    [InlineData(Interpolation.Linear, 0.5)]
    public void A_series_passes_through_its_data_and_is_undefined_outside(Interpolation interpolation, double between)
    {
        SeriesCurve curve = Series(interpolation, repeats: false);
        Assert.Equal(Values, Times.Select(curve.Value));
        Assert.Equal([between, double.NaN, double.NaN], new[] { 0.5, -0.001, 7.001 }.Select(curve.Value));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_spline_is_smooth_at_its_knots_and_natural_or_periodic_at_its_ends(bool repeats)
    {
        SeriesCurve curve = Series(Interpolation.Spline, repeats);
        Curve bend = curve.Derivative.Derivative;
        foreach (double knot in Times[1..])
        {
            Assert.All([curve, curve.Derivative, bend], f => Close.To(f.Value(knot), f.Value(knot - 1e-12), 0, 1e-10));
        }

        Close.To(repeats ? bend.Value(7) : 0, bend.Value(0), 0, 1e-12);
        Close.To(0, repeats ? curve.Slope(7) - curve.Slope(0) : bend.Value(7), 0, 1e-12);
    }

    [Fact]
    public void The_range_of_a_spline_is_that_of_its_samples()
    {
        SeriesCurve curve = Series(Interpolation.Spline, repeats: false);
        foreach ((double from, double to) in new[] { (0, 7), (0.2, 0.9), (0.5, 2.7), (1.1, 6.0) })
        {
            double[] samples =
                [.. Enumerable.Range(0, 20001).Select(i => curve.Value(from + ((to - from) * i / 20000)))];
            Close.To(samples.Min(), curve.Range(from, to).Low, 0, 1e-6);
            Close.To(samples.Max(), curve.Range(from, to).High, 0, 1e-6);
        }
    }

    private static SeriesCurve Series(Interpolation interpolation, bool repeats) =>
        new("rain.csv", "mm", Times, Values, interpolation, repeats);
}
