using System.Text.Json;
using ModelLang.Tests;
using static ModelLang.Cli.Tests.Samples.SampleTool;

namespace ModelLang.Cli.Tests.Samples;

/// <summary>The results that the papers give for single populations, life cycles and chains.</summary>
public class PopulationSampleTests
{
    public static TheoryData<string, double, string, string, double> ClosedForms => new()
    {
        { "logistic", 1910, "", "population", 200 / (1 + (((200 / 3.929) - 1) * Math.Exp(-0.03 * 120))) },
        { "census-curve", 3000, "", "population", 197.274 },
        { "delayed-logistic", 1000, "--set tau=1.5", "N", 100 },
        { "logistic-map", 300, "--set r=2.5", "x", 1.5 / 2.5 },
        { "ricker", 300, "--set r=1.9", "N", 100 },
        { "hassell", 100, "", "N", 2 },
        { "beverton-holt", 7, "", "N", 100 / (1 + (49 * Math.Exp(-3.5))) },
        { "bacteria", 72, "", "cells", Math.Pow(2, 72) },
        { "insects", 20, "", "juveniles", 1000 * Math.Pow(1.2, 20) },
        { "cohort", 120, "", "memoryless", 1000 * Math.Exp(-1.5) },
        { "cohort", 79, "", "punctual", 1000 },
        { "cohort", 81, "", "punctual", 0 },
        { "salmon", 99, "", "adults", 10 },
        { "blood-cells", 5, "", "R", 100 },
        { "drug-doses", 6, "", "D", 400 - (300 * Math.Pow(0.75, 6)) },
        { "drug-course", 24, "", "D", 400 - (300 * Math.Pow(0.75, 6)) },
        { "drug-course", 24, "", "drip", 400 - (300 * Math.Exp(-0.25 * 6)) },
        { "hybrid-mating", 2, "", "p[gg]", 1.0 / 8 },
    };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void A_run_follows_the_closed_form(string name, double time, string flags, string column, double expected) =>
        Close.To(expected, At(name, time, flags)[column], 1e-5, 1e-6);

    [Fact]
    public void The_logistic_map_reaches_the_two_cycle_of_the_formula()
    {
        double[] cycle = [.. new[] { At("logistic-map", 200)["x"], At("logistic-map", 201)["x"] }.Order()];
        double root = Math.Sqrt(4.2 * 0.2);
        Close.To((4.2 - root) / 6.4, cycle[0], 1e-12);
        Close.To((4.2 + root) / 6.4, cycle[1], 1e-12);
    }

    [Theory]
    [InlineData("logistic-map", "x", 3.44, 2)]
    [InlineData("logistic-map", "x", 3.46, 4)]
    [InlineData("logistic-map", "x", 3.55, 8)]
    [InlineData("logistic-map", "x", 3.83, 3)]
    [InlineData("ricker", "N", 2.52, 2)]
    [InlineData("ricker", "N", 2.53, 4)]
    public void A_map_settles_on_a_cycle_of_the_known_length(string name, string state, double r, int length)
    {
        JsonElement values = Ask(FormattableString.Invariant($"run {name}.model --set r={r} --to 5000"))
            .At("values", state);
        Assert.Equal(
            length, values.EnumerateArray().TakeLast(48).DistinctBy(x => Math.Round(x.GetDouble(), 5)).Count());
    }

    [Fact]
    public void Killer_whales_grow_at_the_printed_rate_with_the_listings_fecundity()
    {
        // The notes' matrix has 0.1132, but their printed results come from a listing with 0.1123.
        JsonElement listing = Ask("growth killer-whales.model --set calves[mature]=0.1123");
        Close.To(1.0251, listing.NumberAt("lambda"), 0, 5e-5);
        Assert.All(
            listing.At("phases", 0, "stable").EnumerateObject().Zip([0.0367, 0.3144, 0.3227, 0.3262]),
            stage => Close.To(stage.Second, stage.First.Value.GetDouble(), 0, 5e-5));
        Close.To(1.02544, Ask("growth killer-whales.model").NumberAt("lambda"), 0, 5e-6);
    }

    [Fact]
    public void The_Leslie_model_has_the_R0_and_stable_ages_of_theorem_6_10_3()
    {
        double[] births = [0, 0.00102, 0.08515, 0.30574, 0.40002, 0.28061, 0.15260, 0.06420, 0.01483, 0.00089];
        double[] survival = [0.99670, 0.99837, 0.99780, 0.99672, 0.99607, 0.99472, 0.99240, 0.98867, 0.98274];
        double[] alive = [.. births.Select((_, age) => survival.Take(age).Aggregate(1.0, (a, b) => a * b))];
        JsonElement result = Ask("growth leslie.model"), stable = result.At("phases", 0, "stable");
        double lambda = result.NumberAt("lambda");
        Close.To(births.Zip(alive, (b, l) => b * l).Sum(), result.NumberAt("r0"), 1e-12);
        Close.To(1, births.Select((b, age) => b * alive[age] / Math.Pow(lambda, age + 1)).Sum(), 1e-12);
        Close.To(alive[9] / Math.Pow(lambda, 9), stable.NumberAt("n[10]") / stable.NumberAt("n[1]"), 1e-12);
    }

    [Fact]
    public void Annual_plants_and_blood_cells_have_the_roots_of_their_quadratics()
    {
        Close.To(0.4 * (1 + Math.Sqrt(2.6)), Ask("growth annual-plants.model").NumberAt("lambda"), 1e-12);
        JsonElement blood = Ask("growth blood-cells.model");
        Close.To(1, blood.NumberAt("lambda"), 1e-12);
        Close.To(1 / 0.3, blood.NumberAt("damping_ratio"), 1e-12);
    }

    [Fact]
    public void The_two_matings_have_the_results_of_chapter_8()
    {
        JsonElement hybrid = Ask("markov hybrid-mating.model"), dominant = Ask("markov dominant-mating.model");
        Assert.True(hybrid.At("regular").GetBoolean());
        Assert.Equal("""{"p[GG]":0.25,"p[Gg]":0.5,"p[gg]":0.25}""", hybrid.At("stationary").GetRawText());
        Assert.Equal("""{"Gg":2,"gg":3}""", dominant.At("steps_to_absorption").GetRawText());
        Assert.Equal("""{"Gg":{"Gg":2,"gg":0},"gg":{"Gg":2,"gg":1}}""", dominant.At("visits").GetRawText());
    }
}
