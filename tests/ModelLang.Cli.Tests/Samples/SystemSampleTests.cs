using ModelLang.Tests;
using static ModelLang.Cli.Tests.Samples.SampleTool;

namespace ModelLang.Cli.Tests.Samples;

/// <summary>The results that the papers give for epidemics, interactions, cultures, traffic and water.</summary>
public class SystemSampleTests
{
    public static TheoryData<string, double, string, string, double> ClosedForms => new()
    {
        { "sis", 20, "", "I", 0.2 * 1000 * 10 / ((200 * Math.Exp(-4)) + (3 * (1 - Math.Exp(-4)))) },
        { "sis-fixed-stay", 300, "", "I", 1000 * (1 - (1 / 3.0)) },
        { "sirs", 9000, "", "S", 0.107 / 0.0004 },
        { "discrete-sir", 1000, "", "I", 0.05 * 1000 * 0.4 / (0.6 * 0.2) },
        { "plane-map", 500, "", "y", 2 + 0.5 - 2 },
        { "neubert-kot", 5000, "", "P", 10 * (1 - (1 / 3.0)) },
        { "predator-prey", 500, "", "y", 7.5 },
        { "two-prey", 2000, "", "y", (1 - 0.8 + (0.1 * 0.4 * 0.6 / (0.3 * 0.2))) / 0.2 },
        { "two-prey", 2000, "", "z", 8 - (0.6 * 0.4 / (0.3 * 0.2)) },
        { "exotic-species", 3, "", "v", Math.Exp(1.2) },
        { "batch-culture", 100, "", "x", 10.1 },
        { "chemostat", 2000, "", "S", 0.2 * 2 / (0.7 - 0.2) },
        { "autocatalysis", 5, "", "X", 1 / (1 + (99 * Math.Exp(-5))) },
        { "traffic", 7, "", "u[2]", 0.8 / 1.64 * (Math.Exp(-5.6) + (0.8 * Math.Sin(7)) - Math.Cos(7)) },
        { "delayed-traffic", 2, "", "u[2]", 0.8 * (1 - Math.Cos(1)) },
        { "delayed-traffic", 2, "", "u[3]", 0 },
        { "method-of-steps", 3, "", "x", 1 - 3 + (4 / 2.0) - (1 / 6.0) },
        { "fold", 1, "", "x", Math.Tanh(1) },
        { "transcritical", 1, "", "x", 1 / (1 + (9 / Math.E)) },
        { "pitchfork", 1, "", "x", 1 / Math.Sqrt(1 + (99 * Math.Exp(-2))) },
        { "hopf", 60, "", "x", 0.5 * Math.Cos(60) },
    };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void A_run_follows_the_closed_form(string name, double time, string flags, string column, double expected) =>
        Close.To(expected, At(name, time, flags)[column], 1e-5, 1e-7);

    [Fact]
    public void The_epidemic_keeps_its_first_integral()
    {
        Dictionary<string, double> end = At("sir", 40);
        Close.To(1000 - (400 * Math.Log(999)), end["I"] + end["S"] - (400 * Math.Log(end["S"])), 1e-6);
    }

    [Fact]
    public void The_mass_in_the_chemostat_relaxes_to_that_of_the_inflow() =>
        Close.To(1 - (0.4 * Math.Exp(-1)), At("chemostat", 5).Values.Sum(), 1e-6);

    [Fact]
    public void Scarce_enzyme_makes_product_at_the_Michaelis_Menten_rate() =>
        Close.To(At("michaelis-menten", 100)["p"], At("enzyme", 100)["p"], 0.01);

    [Fact]
    public void A_late_reaction_has_the_gain_of_the_Laplace_transform()
    {
        // |λ / (λ + s exp(sτ))| at s = i, from two moments a quarter of a cycle apart.
        double gain = 0.8 / double.Hypot(0.8 - Math.Sin(1), Math.Cos(1));
        double size = double.Hypot(
            At("delayed-traffic", 60)["u[2]"], At("delayed-traffic", 60 + (Math.PI / 2))["u[2]"]);
        Close.To(gain, size, 1e-5);
    }

    [Fact]
    public void A_low_hump_follows_dAlemberts_solution_to_second_order_in_the_grid()
    {
        static double Hump(double x) => 0.1 * Math.Exp(-Math.Pow((x - 50) / 5, 2));
        static double Error(int cells) => At("linear-water", 6, $"--set n={cells}").Values.Take(cells)
            .Select((rise, i) => (rise, X: (i + 0.5) * 100 / cells, Travel: 6 * Math.Sqrt(9.81)))
            .Max(cell => Math.Abs(cell.rise - Hump(cell.X - cell.Travel) - Hump(cell.X + cell.Travel)));

        Assert.InRange(Error(200), 0, 1e-3);
        Close.To(4, Error(200) / Error(400), 0.02);
    }

    [Fact]
    public void Shallow_water_keeps_its_mass_and_the_Riemann_invariant_of_its_crest()
    {
        double[] end = [.. At("shallow-water", 6).Values], depth = end[..200], speed = end[200..];
        Close.To(200 + (0.2 * 5 * Math.Sqrt(Math.PI) / 0.5), depth.Sum(), 1e-9);
        double highest = depth.Select((h, i) => ((speed[i] + speed[i + 1]) / 2) + (2 * Math.Sqrt(9.81 * h))).Max();
        Close.To(2 * Math.Sqrt(9.81) * (Math.Sqrt(1.2) - 1), highest - (2 * Math.Sqrt(9.81)), 0.01);
    }

    [Fact]
    public void A_kick_spreads_as_a_plateau()
    {
        Dictionary<string, double> end = At("wave", 5);
        Close.To(0.5, end["u[100]"], 1e-5);
        Close.To(0, end["u[190]"], 0, 1e-5);
    }
}
