using System.Text.Json;
using ModelLang.Tests;
using static ModelLang.Cli.Tests.Samples.SampleTool;

namespace ModelLang.Cli.Tests.Samples;

/// <summary>The thresholds, filters and fits that the papers give, through the command that computes each.</summary>
public class ThresholdSampleTests
{
    private const double Mu = 1.0 / (70 * 365);

    public static TheoryData<string, string, double> Formulas => new()
    {
        { "r0 sis.model", "r0", 3 },
        { "r0 sis-fixed-stay.model", "r0", 3 },
        { "r0 sir.model", "r0", 2.5 },
        { "r0 sirs.model", "r0", 0.0004 * 1000 / 0.107 },
        { "r0 sirs-proportional.model", "r0", 0.4 / 0.107 },
        { "r0 discrete-sir.model", "r0", 3 },
        { "r0 seir.model", "r0", 0.5 * 0.25 / ((0.2 + Mu) * (0.25 + Mu)) },
        { "r0 school-terms.model", "r0", 1.2 / ((1.0 / 13) + (1.0 / (50 * 365))) },
        { "floquet exotic-species.model", "ratio", Math.Exp(0.4) },
        { "response contests.model --input b --output x", "max_gain", 2 / 0.02 },
        { "response contests.model --input b --output x", "cutoff", 1 - 0.4 },
        { "response plant-sites.model --input alpha --output x", "max_gain", 0.5 / (0.01 * 4) },
        { "response plant-sites.model --input alpha --output x", "cutoff", (0.01 * 100 * 2) - 0.5 },
    };

    [Theory]
    [MemberData(nameof(Formulas))]
    public void An_analysis_gives_the_formulas_value(string line, string field, double expected) =>
        Close.To(expected, Ask(line).NumberAt(field), 1e-7);

    [Theory]
    [InlineData("delayed-logistic.model --vary tau=1:2", "hopf", Math.PI / 2)]
    [InlineData("logistic-map.model --vary r=2:3.2", "period-doubling", 3)]
    [InlineData("chemostat.model --vary D=0.05:0.4", "transcritical", 0.7 / 3)]
    [InlineData("neubert-kot.model --vary K=200:1500", "neimark-sacker", 1100)]
    public void A_bifurcation_is_where_the_formula_puts_it(string line, string kind, double value) => Close.To(
        value,
        Ask($"bifurcate {line}").At("points").EnumerateArray()
            .Single(p => p.At("kind").GetString() == kind).NumberAt("value"),
        1e-7);

    [Fact]
    public void Averaging_puts_the_seasonal_infection_on_the_wrong_side_of_one()
    {
        JsonElement result = Ask("r0 seasonal-seir.model");
        Assert.True(result.NumberAt("r0") < 1 && result.NumberAt("time_averaged") > 1);
        Assert.True(At("seasonal-seir", 20)["I"] < At("seasonal-seir", 10)["I"]);
    }

    [Fact]
    public void The_Floquet_ratio_of_the_vector_model_is_its_late_yearly_growth() => Close.To(
        At("seasonal-vector", 4)["y"] / At("seasonal-vector", 3)["y"],
        Ask("floquet seasonal-vector.model").NumberAt("ratio"),
        1e-5);

    [Fact]
    public void The_parabola_through_the_census_is_that_of_the_notes()
    {
        JsonElement fit = Ask("fit census-parabola.model census.csv --estimate a,b,c");
        Close.To(6872.99686313725e-6, fit.NumberAt("estimates", "c"), 1e-7);
        Close.To(-24.720291325476, fit.NumberAt("estimates", "b") - (2 * 1850 * fit.NumberAt("estimates", "c")), 1e-7);
    }
}
