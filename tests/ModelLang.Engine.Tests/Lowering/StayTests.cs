using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Lowering;

public class StayTests
{
    private const double Digits = 2e-6;

    [Fact]
    public void An_Erlang_cohort_follows_the_survival_function_times_its_other_exits()
    {
        Workspace model = TestModel.Open("""
            state A = 50, B = 0, D = 0
            A -> B after erlang(4, 10)
            A -> D : 0.03 * A
            output total = A + B + D
            """);
        Close.To(50 * Survival(4, 10, 7) * Math.Exp(-0.21), model.At("A", 7), Digits);
        Close.To(50 * Math.Pow(0.4 / 0.43, 4), model.At("B", 400), Digits);
        Close.To(50, model.At("total", 7), 1e-12);
    }

    [Fact]
    public void A_nonlinear_exit_is_shared_among_the_stages()
    {
        // With a stay far longer than the run, only A' = −A²/(1 + A) is left: ln A − 1/A = ln 2 − 1/2 − t.
        double a = TestModel.Open("state A = 2\nA -> after erlang(3, 1e9)\nA -> : A - A/(1 + A)").At("A", 3);
        Close.To(Math.Log(2) - 0.5 - 3, Math.Log(a) - (1 / a), Digits);
    }

    [Fact]
    public void Elements_of_an_array_may_have_different_stays()
    {
        Workspace model = TestModel.Open("""
            index k = 1..3
            state x[k] = [10, 20, 30], y[k] = 5
            x[1] -> after erlang(2, 4)
            x[2] -> after fixed(5)
            x[3] -> after erlang(5, 4)
            y[i] -> after erlang(3, 2*i) for i in k
            """);
        Close.To(10 * Survival(2, 4, 3), model.At("x[1]", 3), Digits);
        Assert.Equal([20, 0], model.Column("x[2]", 4.9, 5));
        Close.To(30 * Survival(5, 4, 3), model.At("x[3]", 3), Digits);
        Close.To(5 * Survival(3, 4, 3), model.At("y[2]", 3), Digits);
    }

    [Fact]
    public void A_delayed_Erlang_compartment_is_its_whole_past()
    {
        Workspace model = TestModel.Open("state A = 1\nA -> after erlang(3, 2)\noutput before = A(t - 1)");
        Close.To(Survival(3, 2, 1.5), model.At("before", 2.5), Digits);
    }

    [Fact]
    public void A_fixed_stay_passes_on_those_who_survive_it()
    {
        Workspace model = TestModel.Open("""
            state A = 7, B = 0
            -> A : 2
            A -> B after fixed(3)
            A -> : per_capita(0.1)
            """);
        double survival = Math.Exp(-0.3);
        Close.To((7 * Math.Exp(-0.2)) + (20 * (1 - Math.Exp(-0.2))), model.At("A", 2), Digits);
        Close.To(20 * (1 - survival), model.At("A", 8), Digits);
        Close.To((7 + (2 * 5)) * survival, model.At("B", 8), Digits);
    }

    [Fact]
    public void A_hazard_that_varies_is_integrated_over_the_stay()
    {
        Workspace model = TestModel.Open("state A = 1, B = 0\n-> A : 1\nA -> B after fixed(2)\nA -> : 0.1*t*A");

        // Who leaves at u has survived exp(−0.2(u − 1)).
        Close.To(Math.Exp(-0.2) + (5 * (Math.Exp(-0.2) - Math.Exp(-0.8))), model.At("B", 5), Digits);
    }

    [Fact]
    public void Fixed_stays_in_a_row_add_up()
    {
        Workspace model = TestModel.Open("""
            state A = 8, B = 3, C = 0
            -> A : 1
            B -> C after fixed(2)
            A -> B after fixed(1)
            B -> : 0.5 * B
            simulate from 10
            """);
        double[] expected = [0, 3 / Math.E, (3 + 8 + 1.5) / Math.E];
        Assert.All(
            expected.Zip(model.Column("C", 11.9, 12.5, 14.5)), pair => Close.To(pair.First, pair.Second, Digits));
    }

    [Fact]
    public void The_equivalent_rate_has_the_equilibrium_of_the_fixed_stay()
    {
        Workspace model = TestModel.Open("state A = 0\n-> A : 2\nA -> after fixed(3)\nA -> : 0.1*A");
        CompiledModel rates = model.Compile(StayExpansion.ToRates(model.Staged, withGrowthRate: true));
        var run = new Simulation(rates, model.Settings, new SolverOptions());
        run.AdvanceTo(100);
        Close.To(20 * (1 - Math.Exp(-0.3)), run.State[0], Digits);
    }

    [Theory]
    [InlineData("time discrete\nstate E = 1, I = 0\nE -> I after fixed(3)", "ML5001")]
    [InlineData("state A = 1, B = 0\nA -> B after fixed(1)\nB -> A after fixed(2)", "ML5002")]
    public void Stays_that_have_no_equations_are_refused(string text, string code) =>
        Assert.Equal(code, Assert.Throws<ModelException>(() => TestModel.Open(text).Runnable).Diagnostics[0].Rule.Code);

    private static double Survival(int stages, double mean, double t)
    {
        double x = stages * t / mean, term = 1, sum = 0;
        for (int k = 1; k <= stages; term *= x / k++)
        {
            sum += term;
        }

        return sum * Math.Exp(-x);
    }
}
