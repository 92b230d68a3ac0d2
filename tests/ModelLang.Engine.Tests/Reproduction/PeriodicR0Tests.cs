using CsCheck;
using ModelLang.Engine.Growth;
using ModelLang.Engine.Reproduction;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Reproduction;

public class PeriodicR0Tests
{
    private const string Seir = "parameter b = 9, a = 0.8, s = 10, g = 8, T = 1; period T; state S = 1, E = 0, I = 0; "
        + "infected E, I; S -> E : b*(1 + a*cos(2*pi*t/T))*S*I; E -> I : s*E; I -> : g*I";

    private const string Terms =
        "parameter high = 0.5, length = 200, s = 0.125; period 365; state S = 1, E = 0, I = 0; "
        + "infected E, I; S -> E : (if mod(t, 365) < length then high else 0.02)*S*I; E -> I : s*E; I -> : I/5";

    // R0 is where a continued fraction in the harmonics of the renewal equation balances.
    [Fact]
    public void A_sinusoidal_contact_rate_solves_the_continued_fraction()
    {
        Workspace workspace = Model(Seir);
        var measure = new R0Measure(workspace);
        Gen.Select(Gen.Double[0, 1], Gen.Double[0.5, 60], Gen.Double[0.5, 60]).Check(25, rates =>
        {
            (double a, double s, double g) = rates;
            double r0 = measure.At(workspace, ("a", a), ("s", s), ("g", g));

            System.Numerics.Complex tail = 0;
            for (int n = 200; n >= 1; n--)
            {
                var turn = new System.Numerics.Complex(0, Math.Tau * n);
                tail = a * a / 4 / ((r0 * (s + turn) * (g + turn) / (9 * s)) - 1 - tail);
            }

            Close.To(1 + (2 * tail.Real), r0 * g / 9, 1e-11);
        });
    }

    [Fact]
    public void School_terms_match_a_product_of_matrix_exponentials()
    {
        ReproductionResult result = R0Of(Terms);

        static double Excess(double r0, double length)
        {
            double[] x = Exp(0.5 / r0, length), y = Exp(0.02 / r0, 365 - length);
            return Math.Log((x[0] * y[0]) + (x[1] * y[2]) + (x[2] * y[1]) + (x[3] * y[3]));
        }

        static double[] Exp(double f, double t)
        {
            double root = Math.Sqrt((0.0375 * 0.0375) + (0.125 * f)), size = Math.Exp(-0.1625 * t);
            (double even, double odd) = (size * Math.Cosh(root * t), size * Math.Sinh(root * t) / root);
            return [even + (0.0375 * odd), f * odd, 0.125 * odd, even - (0.0375 * odd)];
        }

        // The other multiplier is below 1e-50, so the trace is the spectral radius.
        Close.To(0, Excess(result.R0, 200), 0, 1e-10);
        Close.To(Excess(1, 200) / 365, result.GrowthRate, 1e-11);
        const double H = 1e-5;
        double byLength = Excess(result.R0, 200 * (1 + H)) - Excess(result.R0, 200 * (1 - H));
        Close.To(byLength / (Excess(result.R0 * (1 - H), 200) - Excess(result.R0 * (1 + H), 200)),
            result.Elasticity("length"), 1e-8);
    }

    [Fact]
    public void Scaling_all_rates_and_the_frequency_changes_nothing()
    {
        ReproductionResult result = R0Of(Seir);

        Close.To(1, result.Elasticity("b"), 1e-9);
        Close.To(result.Elasticity("T"), 1 + result.Elasticity("s") + result.Elasticity("g"), 0, 1e-9);
        Close.To(9.0 / 8, result.Seasonal!.TimeAveraged, 1e-13);
        Assert.False(result.Seasonal.MethodsAgree);
    }

    [Fact]
    public void Averaging_on_the_wrong_side_of_one_is_a_warning() =>
        R0Of(Seir, ("b", 8.2)).Warnings.Says("cannot invade");

    // In the slow limit the growth rate is the mean of the frozen one, which for s = g is mean √(b·s/R0) − g.
    [Fact]
    public void Fast_rates_over_a_long_period_do_not_overflow()
    {
        Workspace workspace = Model(Seir, ("T", 3650), ("a", 0.5), ("b", 30), ("s", 10), ("g", 10));

        double mean = Enumerable.Range(0, 64).Average(k => Math.Sqrt(1 + (0.5 * double.CosPi(k / 32.0))));
        Close.To(3 * mean * mean, new R0Measure(workspace).At(workspace.Settings), 1e-7);
    }

    [Fact]
    public void Triangular_matrices_prove_that_the_average_is_right()
    {
        ReproductionResult result = R0Of("period 1; state S = 1, X = 0, Y = 0; infected Y, X; let c = cos(2*pi*t); "
            + "S -> X : 4*(1 + c)*S*X; X -> Y : (2 - c)*X; S -> Y : (3 - c)*S*Y; Y -> : (1 + c)*Y");

        Close.To(3, result.R0, 1e-13);
        result.Remarks.Says("triangular");
    }

    [Fact]
    public void A_narrow_smooth_pulse_is_not_missed()
    {
        ReproductionResult result = R0Of("period 365; state S = 1, I = 0; infected I; "
            + "S -> I : 1e5*exp(-((mod(t, 365) - 123.4)/0.001)^2)*S*I; I -> : I/5");

        Close.To(100 * Math.Sqrt(Math.PI) / 73, result.R0, 1e-9);
    }

    [Fact]
    public void Pulse_vaccination_gives_a_periodic_disease_free_state()
    {
        ReproductionResult result =
            R0Of("parameter p = 0.4, T = 3, m = 0.02; period T; state S = 1, V = 0, I = 0; infected I; "
            + "-> S : m; S -> I : 10*S*I; I -> : I; S, V -> : per_capita(m); "
            + "every T from 100 : S = (1 - p)*S, V = V + p*S");

        static double Number(double p, double t) =>
            10 * (1 - (p * (Math.Exp(0.02 * t) - 1) / (0.02 * t * (p - 1 + Math.Exp(0.02 * t)))));
        Close.To(Number(0.4, 3), result.R0, 1e-11);
        Close.To((Number(0.4, 3.00003) - Number(0.4, 2.99997)) / 2e-5 / result.R0, result.Elasticity("T"), 1e-7);
        Close.To(1, result.Level("S") + result.Level("V"), 1e-11);
        result.Remarks.Says("one infected class");
    }

    // Over a period of S' = S·(r(t) − S), the mean of S is the mean of r.
    [Fact]
    public void Seasonal_logistic_hosts_are_followed_to_their_orbit()
    {
        ReproductionResult result = R0Of("parameter r = 2; period 5; state S = 0.01, I = 0; infected I; "
            + "S' = S*(r + 6*sin(2*pi*t/5) - S) - S*I; I' = S*I - I/2");

        Close.To(4, result.R0, 1e-11);
        Close.To(1, result.Elasticity("r"), 1e-8);
        Assert.Equal("S", Assert.Single(result.Seasonal!.Orbit!.States).Name);
    }

    [Fact]
    public void A_closed_population_may_move_with_the_seasons()
    {
        ReproductionResult result = R0Of("period 1; state S = 5, H = 4, I = 1; infected I; "
            + "S -> H : (1 + sin(2*pi*t))*S; H -> S : (1 - sin(2*pi*t))*H; S -> I : S*I; I -> S : I");

        Close.To(5, result.R0, 1e-11);
    }

    [Fact]
    public void Culling_is_a_transition_and_a_marked_pulse_is_new()
    {
        ReproductionResult culled =
            R0Of("period 2; state S = 1, I = 0; infected I; S -> I : 3*S*I; I -> : I; every 1 : I = I/2");
        ReproductionResult born = R0Of("parameter b = 4; period 1; state x = 1; x' = -x; every 1 : x = x + new(b*x)");

        Close.To(3 / (1 + Math.Log(2)), culled.R0, 1e-12);
        Assert.True(culled.Seasonal!.MethodsAgree);
        Close.To(4 / (Math.E - 1), born.R0, 1e-12);
        Close.To(1, born.Elasticity("b"), 1e-9);
    }

    [Fact]
    public void A_repeated_series_is_a_season()
    {
        Workspace workspace = TestModel.Open([
            ("rain.model", "period 12\nstate S = 1, I = 0\ninfected I\n"
                + "S -> I : series(\"rain.csv\", \"mm\", step, repeat)*S*I\nI -> : I"),
            ("rain.csv", "month,mm\n0,1\n3,5\n4,0\n"),
        ]);

        Close.To(8.0 / 12, ReproductionQuestion.Answer(workspace).R0, 1e-12);
    }

    [Fact]
    public void The_disease_free_solution_may_be_given_as_a_function_of_time() => Close.To(2.5, R0Of(
        "period 2*pi; state S = 1, I = 0; infected I; disease_free S = 2 + cos(t); S' = S; "
        + "I' = (1 + cos(t))*S*I - I").R0, 1e-12);

    // Each season passes the infection one way, so the matrices are triangular and the product is known.
    [Fact]
    public void Seasons_that_never_overlap_give_a_tiny_number()
    {
        ReproductionResult result = R0Of("period 365; state S = 1, X = 0, Y = 0; infected X, Y; let day = mod(t, 365); "
            + "S -> X : (day < 100)*S*Y; S -> Y : (day > 180 and day < 280)*S*X; X, Y -> : per_capita(0.2)");

        Close.To(100 / (2 * Math.Sinh(36.5)), result.R0, 1e-10);
    }

    // With separable mixing and common rates, the groups act as one.
    [Fact]
    public void Many_groups_have_the_number_of_their_sum()
    {
        ReproductionResult groups =
            R0Of("index g = 1..12; parameter a = 0.8; period 1; state S[g] = 1, E[g] = 0, I[g] = 0; "
            + "infected E, I; let force = 9*(1 + a*cos(2*pi*t))*sum(j*I[j] for j in g)/650; "
            + "S[k] -> E[k] : k*force*S[k] for k in g; E[k] -> I[k] : 10*E[k] for k in g; I[k] -> : 8*I[k] for k in g");
        ReproductionResult single = R0Of(Seir);

        Close.To(single.R0, groups.R0, 1e-12);
        Close.To(single.Elasticity("a"), groups.Elasticity("a"), 1e-8);
    }

    [Fact]
    public void No_transmission_gives_zero()
    {
        ReproductionResult result = R0Of(Seir, ("b", 0));

        Assert.Equal(0, result.R0);
        Close.To(-8, result.GrowthRate, 1e-13);
        Assert.True(result.Seasonal!.MethodsAgree);
    }

    [Fact]
    public void A_periodic_map_has_the_number_that_growth_gives()
    {
        Workspace workspace = Model("parameter f = 3; period 2; state J = 1, A = 1; "
            + "J(t+1) = new((if mod(t, 2) == 0 then f else 0)*A); A(t+1) = 0.4*J + 0.5*A");

        ReproductionResult result = ReproductionQuestion.Answer(workspace);

        Close.To(1.2 / 0.75, result.R0, 1e-12);
        Assert.Equal(GrowthAnalysis.Run(workspace).R0!.Value, result.R0, 1e-13);
        Close.To(1, result.Elasticity("f"), 1e-9);
    }
}
