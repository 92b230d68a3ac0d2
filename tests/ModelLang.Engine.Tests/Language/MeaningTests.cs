using ModelLang.Compiler.Lowering;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Language;

/// <summary>What the forms of the language compute, against values worked by hand.</summary>
public class MeaningTests
{
    [Theory]
    [InlineData("sum(A @ v)", 321 + 654)]
    [InlineData("sum(([1, 2] @ A) * [1, 0, 0])", 9)]
    [InlineData("sum([[0, 1], [1, 0]] @ A @ v * [1, 0])", 654)]
    [InlineData("v @ v + v[0]", 10102)]
    [InlineData("product(A) + max(v) + min(A[i, j] for i in 1..2, j in 2..3)", 822)]
    [InlineData("sum(i*j for i in 1..3, j in 1..i)", 25)]
    [InlineData("sum(if v > 5 then v else 0) + sum(1 for i in 3..1)", 110)]
    [InlineData("sum(n[g] for g in grown) + sum(n[q] for q in [adult, egg])", 50 + 40)]
    [InlineData("sum(n[a] * size[a] for a in larva..adult) + size[adult]", 20 + 60 + 2)]
    [InlineData("sum(n[a] for a in stage, g in grown) / 2 + sum((a == g) * n[a] for a in stage, g in grown)", 110)]
    [InlineData("sum(n[g - 1] for g in grown) + n[last] + pick(larva)", 30 + 30 + 20)]
    [InlineData("factorial(0) + factorial(5) + factorial(n[egg])", 3628921)]
    public void Arrays_and_labels(string formula, double expected)
    {
        var workspace = TestModel.Open($"""
            index stage = [egg, larva, adult]
            index grown = [larva, adult]
            constant last = adult
            parameter A[1..2, 1..3] = [[1, 2, 3], [4, 5, 6]], v[0..2] = [1, 10, 100]
            parameter n[stage] = [10, 20, 30], size[grown] = [1, 2]
            function pick(a) = n[a]
            parameter y = {formula}
            """);
        Assert.Equal(expected, Setting(workspace, "y"));
    }

    [Theory]
    [InlineData(-1e-9)]
    [InlineData(1.9e-3)]
    [InlineData(2.1e-3)]
    [InlineData(-0.75)]
    [InlineData(-1e200)]
    public void Inverse_hyperbolic_functions_keep_their_digits(double x)
    {
        var workspace = TestModel.Open("parameter x = 0, s = asinh(x), c = acosh(1 + abs(x)), h = atanh(x)", ("x", x));
        Close.To(Math.Asinh(x), Setting(workspace, "s"), 1e-12);
        Close.To(Math.Acosh(1 + Math.Abs(x)), Setting(workspace, "c"), 1e-11);
        Assert.Equal(Math.Atanh(x), Setting(workspace, "h"), 1e-12 * Math.Abs(x));
    }

    [Fact]
    public void Initial_values_follow_what_they_use()
    {
        var workspace = TestModel.Open(
            """
            state S = N - I, I = seed + t
            let N = 100 * seed
            parameter seed = 1, total = initial(S + I)
            S -> I : S * I / total
            simulate from 3
            """,
            ("seed", 2));
        Assert.Equal((195, 200), (workspace.At("S", 3), workspace.At("total", 3)));
    }

    [Fact]
    public void A_name_hides_a_built_in_but_not_within_a_standard_module()
    {
        var workspace = TestModel.Open("import growth\nparameter exp = 2, logistic = 3, y = ricker(exp, logistic, 4)");
        Close.To(2 * Math.Exp(3 * (1 - 0.5)), Setting(workspace, "y"), 1e-14);
    }

    [Fact]
    public void Lags_in_discrete_time_start_from_the_history()
    {
        var workspace = TestModel.Open("""
            state x = 1, y[1..2] = [1, 2]
            history x = t, y[1] = 7
            x(t+1) = sum(x(t - k) for k in 0..2)
            let u = y(t-1) + t
            y(t+1) = u(t-1)
            """);
        Assert.Equal([-2, -2, -3, -7], workspace.Column("x", 1, 2, 3, 4));
        Assert.Equal([6, 7, 2, 8], workspace.Column("y[1]", 1, 2, 3, 4));
        Assert.Equal([1, 2, 3, 3], workspace.Column("y[2]", 1, 2, 3, 4));
    }

    [Fact]
    public void An_array_of_second_order_equations()
    {
        var workspace = TestModel.Open("index a = 1..2\nstate x[a] = 1, x'[a] = 0\nx[i]'' = -i^2*x[i] for i in a");
        Close.To(Math.Cos(2), workspace.At("x[2]", 1), 1e-6);
        Close.To(-2 * Math.Sin(2), workspace.At("x'[2]", 1), 1e-6);
    }

    [Fact]
    public void A_flow_of_whole_arrays_is_one_for_each_element()
    {
        var workspace = TestModel.Open("state I[1..2] = 1, J[0..1] = 1, D = 0\nI, J -> 2 D : per_capita([1, 2])");
        Close.To(Math.Exp(-2), workspace.At("J[1]", 1), 1e-6);
        Close.To(4 * (2 - Math.Exp(-1) - Math.Exp(-2)), workspace.At("D", 1), 1e-6);
    }

    [Fact]
    public void A_loop_in_the_trigger_makes_one_event_for_each_turn()
    {
        var workspace = TestModel.Open("""
            parameter day[1..2] = [1, 3], dose[1..2] = [10, 100]
            state x = 0, v[1..2] = 0
            at day[k] : x = x + dose[k] for k in 1..2
            at [0.5, 2] : v[j] = v[j] + j, x = x + 1 for j in 1..2
            """);
        Assert.Equal([11, 12, 112], workspace.Column("x", 1, 2, 3));
        Assert.Equal([2, 4], workspace.Column("v[2]", 1, 2));
    }

    [Fact]
    public void A_delayed_let_shifts_time_and_states()
    {
        var workspace = TestModel.Open("state x = 0\nx' = 1\nlet u = x * t\noutput y = u(t - [1, 2])");
        Close.To(16, workspace.At("y[1]", 5), 1e-9);
        Close.To(9, workspace.At("y[2]", 5), 1e-9);
    }

    [Fact]
    public void Tables_fill_by_label_and_a_repeating_series_joins_its_ends()
    {
        var workspace = TestModel.Open(
        [
            ("m.model", """
                index age = [young, old]
                parameter C[age, age] = 2 * table("c.csv")
                period 4
                output rain = series("r.csv", "mm", linear, repeat), c = C[young, old]
                """),
            ("c.csv", ",old,young\nold,1,2\nyoung,3,4"),
            ("r.csv", "t,mm\n1,10\n3,30"),
        ]);
        Assert.Equal([20, 10, 25, 20], workspace.Column("rain", 0, 1, 3.5, 10));
        Assert.Equal(6, workspace.At("c", 0));
    }

    private static double Setting(Workspace workspace, string name)
    {
        Definition setting = workspace.Declared.Settings.Single(one => one.Symbol.Name == name);
        return workspace.EvaluateSettings().Evaluate(setting.Target);
    }
}
