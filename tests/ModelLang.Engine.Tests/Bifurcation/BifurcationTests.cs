using System.Numerics;
using CsCheck;
using ModelLang.Engine.Bifurcation;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Equilibria.Steady;

namespace ModelLang.Engine.Tests.Bifurcation;

public class BifurcationTests
{
    [Theory]
    [InlineData("p - (x - 0.3)^2", "fold")]
    [InlineData("p*x - x^2", "transcritical")]
    [InlineData("(x - sin(p))*(x + 2*p)", "transcritical")]
    [InlineData("p*x - x^3", "pitchfork supercritical")]
    [InlineData("p*(x - p) + (x - p)^3", "pitchfork subcritical")]
    [InlineData("p*(1 - x)", "degenerate")]
    public void The_normal_forms_are_named(string rate, string name)
    {
        var request = new BifurcationRequest(new("p", -1, 0.9)) { Box = [new("x", -3, 3)] };
        Workspace model = TestModel.Open($"parameter p = 1\nstate x = 1\nx' = {rate}");
        Are(BifurcationQuestion.Answer(model, request), (name, 0));
    }

    [Fact]
    public void The_sample_has_a_backward_bifurcation_and_a_fold_below_it()
    {
        string model = File.ReadAllText(Repository.PathOf("samples/epidemics/limited-treatment.model"));
        BifurcationResult result = Vary(model, "beta", 0.1, 0.4);
        Are(result, ("fold", (0.25 + Math.Sqrt(0.0184)) / 2.205), ("transcritical backward", 0.3));
        Assert.Equal(2, result.Branches.Length);
    }

    [Fact]
    public void A_threshold_is_found_in_a_wide_range_and_in_an_initial_value()
    {
        Are(Vary(Sirs, "beta", 0, 1), ("transcritical forward", 1e-4));
        Are(Vary(Sirs, "S", 1, 2000), ("transcritical forward", (1000 / 3.0) - 10));
    }

    [Fact]
    public void A_little_immigration_unfolds_the_threshold() =>
        Are(Vary("parameter p = 1\nstate x = 1\nx' = 1e-9 + x*(p - 1 - x)", "p", 0, 2));

    [Theory]
    [InlineData("u' = a/(1 + v^2) - u\nv' = a/(1 + u^2) - v", "pitchfork supercritical")]
    [InlineData("u' = u*(1 - u/a - v)\nv' = v*(u - 2)/7", "transcritical forward")]
    [InlineData("u' = (a - 2) - (u - 9)^2\nv' = u - v", "fold")]
    [InlineData("u' = 1 - (a + 1)*u + u^2*v\nv' = a*u - u^2*v", "hopf supercritical")]
    [InlineData("u(t+1) = u*exp(a*(1 - u))\nv(t+1) = (u + v)/3", "period-doubling supercritical")]
    public void A_bifurcation_does_not_depend_on_the_range_around_it(string equations, string name)
    {
        Workspace model = TestModel.Open("parameter a = 2\nstate u = 1, v = 0.5\n" + equations);
        Gen.Select(Gen.Int[10, 1990], Gen.Int[2010, 9000]).Check(3, range => Are(
            BifurcationQuestion.Answer(model, new(new("a", range.Item1 / 1e3, range.Item2 / 1e3))), (name, 2)));
    }

    [Fact]
    public void A_gamma_distributed_delay_has_the_Hopf_point_of_its_chain() => Are(
        Vary("""
            parameter a = 0.5
            state N = 1
            N' = N*(1 - integral(a^2*(t - s)*exp(-a*(t - s))*N(s) for s in t - 80 .. t))
            """, "a", 0.45, 0.6),
        ("hopf", 0.5));

    [Fact]
    public void A_closed_branch_is_followed_once()
    {
        BifurcationResult result = Vary("parameter p = 1\nstate x = 1\nx' = 1 - (x - 2)^2 - p^2", "p", -2, 2);
        Are(result, ("fold", -1), ("fold", 1));
        Assert.Single(result.Branches);
    }

    [Fact]
    public void The_Lorenz_system_has_its_subcritical_Hopf_point()
    {
        const string Model = "parameter r = 28\nstate x = 1, y = 1, z = 1\n"
            + "x' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z";
        BifurcationResult result = Vary(Model, "r", 0.5, 30);
        Are(result, ("pitchfork supercritical", 1), ("hopf subcritical", 470 / 19.0));
        Close.To(Math.Sqrt(8 / 3.0 * (10 + (470 / 19.0))), result.Points[1].Frequency!.Value, 1e-9);
    }

    [Fact]
    public void Enrichment_gives_a_supercritical_Hopf_point() => Are(
        Vary("parameter K = 2\nstate x = 1, y = 1\nx' = x*(1 - x/K - y/(1 + x))\ny' = x*y/(1 + x) - y/2", "K", 0.5, 5),
        ("transcritical forward", 1),
        ("hopf supercritical", 3));

    [Fact]
    public void A_narrow_window_of_instability_is_not_stepped_over() => Are(
        Vary("parameter p = 0\nstate x = 1, y = 0\nx' = (1e-5 - (p - 1)^2)*x - y - x^3\ny' = x", "p", -3, 4),
        ("hopf supercritical", 1 - Math.Sqrt(1e-5)),
        ("hopf supercritical", 1 + Math.Sqrt(1e-5)));

    [Fact]
    public void A_family_of_centers_has_no_Hopf_point() =>
        Are(Vary("parameter a = 1\nstate x = 1, y = 1\nx' = a*x - 0.3*x*y\ny' = 0.7*x*y - y", "a", 0.5, 3));

    [Fact]
    public void Each_pair_of_roots_crosses_as_a_delay_grows() =>
        Are(Vary(Hutchinson, "tau", 0, 9), ("hopf", Math.PI / 2), ("hopf", 5 * Math.PI / 2));

    [Fact]
    public void The_Mackey_Glass_equation_is_followed_though_it_has_no_value_below_zero()
    {
        BifurcationResult result =
            Vary("parameter b = 0.2\nstate x = 1\nx' = b*x(t - 17)/(1 + x(t - 17)^9.65) - 0.1*x", "b", 0.05, 0.2);
        double omega = result.Points[^1].Frequency!.Value, slope = -Math.Sqrt((omega * omega) + 0.01);
        Are(result, ("transcritical forward", 0.1), ("hopf", 0.1 / (1 - ((1 - (slope / 0.1)) / 9.65))));
        Close.To(Math.Acos(0.1 / slope), 17 * omega, 1e-9);
    }

    [Fact]
    public void A_fixed_stay_has_the_Hopf_point_of_its_integral_form()
    {
        Transition hopf = Vary(FixedImmunity, "w", 10, 100).Points[0];
        (double w, double omega) = (hopf.Value, hopf.Frequency!.Value);
        Complex root = new(0, omega);
        Near(root, -0.2 / (1 + (0.1 * w)) * (1 + (0.1 * (1 - Complex.Exp(-root * w)) / root)), 1e-8);
        Are(Vary(FixedImmunity, "beta", 0.05, 0.2), ("transcritical forward", 0.1));
    }

    [Fact]
    public void The_cascade_and_the_window_of_period_three_are_found()
    {
        BifurcationResult result = Vary(LogisticMap, "r", 2.5, 3.9, cycles: 4);
        Are(
            result,
            ("period-doubling supercritical", 3),
            ("period-doubling supercritical", 1 + Math.Sqrt(6)),
            ("period-doubling supercritical", 3.5440903595519228),
            ("fold", 1 + Math.Sqrt(8)),
            ("period-doubling supercritical", 3.8414990075435078));
        Assert.Equal([1, 1, 2, 3, 4], result.Branches.Select(branch => branch.Period));
    }

    [Fact]
    public void The_delayed_logistic_map_gives_way_to_a_closed_curve() => Are(
        Vary("parameter r = 2\nstate x = 0.2\nx(t+1) = r*x*(1 - x(t-1))", "r", 0.5, 2.2),
        ("transcritical forward", 1),
        ("neimark-sacker supercritical", 2));

    [Fact]
    public void A_kink_that_changes_stability_is_named() => Are(
        Vary("parameter p = 1\nstate x = 1\nx(t+1) = p + min(x/2, 2.5 - 2*x)", "p", 0.1, 1),
        ("border-collision", 0.5));

    [Fact]
    public void A_continuum_has_no_branches() => Assert.Throws<ArithmeticException>(() =>
        Vary("parameter b = 1\nstate S = 1, I = 1\nS' = -b*S*I\nI' = b*S*I - I", "b", 1, 2));

    private static BifurcationResult Vary(string model, string name, double low, double high, int cycles = 1) =>
        BifurcationQuestion.Answer(TestModel.Open(model), new(new(name, low, high)) { Cycles = cycles });

    private static void Are(BifurcationResult result, params (string Name, double Value)[] expected)
    {
        Assert.Equal(
            string.Join(", ", expected.Select(point => point.Name)),
            string.Join(", ", result.Points.Select(point => $"{point.KindName} {point.Direction}".Trim())));
        Assert.All(expected.Zip(result.Points), pair => Close.To(pair.First.Value, pair.Second.Value, 1e-8, 1e-12));
        Assert.Empty(result.Warnings);
    }
}
