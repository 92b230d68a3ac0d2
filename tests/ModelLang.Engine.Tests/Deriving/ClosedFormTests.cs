using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Compiler.Derivation;
using ModelLang.Engine.Deriving;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Deriving;

public class ClosedFormTests
{
    private const string Logistic = "parameter r = 2.5, K = 10\nstate x = 1\n";

    private const string Sirs = """
        parameter beta = 1, gamma = 2, nu = 1, N = 8
        state S = N - 1, I = 1, R = 0
        S -> I : beta*S*I
        I -> R : gamma*I
        R -> S : nu*R
        """;

    [Theory]
    [InlineData(Logistic + "x' = r*x*(1 - x/K)", "0; K")]
    [InlineData(Logistic + "x' = r*x*(1 - x(t - 1)/K)", "0; K")]
    [InlineData(Logistic + "x(t+1) = r*x*(1 - x)", "0; (r - 1)/r")]
    [InlineData(Logistic + "x(t+1) = x*exp(r*(1 - x/K))", "0; K")]
    [InlineData(Logistic + "x' = r*x*(1 - x/K) - 100", "")]
    [InlineData(Logistic + "x' = r - K + 3 - sqrt(x)", "")]
    [InlineData(Logistic + "x' = K - integral(x(s) for s in t - r .. t)", "K/r")]
    [InlineData(Sirs,
        "N, 0, 0; gamma/beta, nu*(beta*N - gamma)/(beta*(nu + gamma)), gamma*(beta*N - gamma)/(beta*(nu + gamma))")]
    public void Finds_all_equilibria(string model, string expected)
    {
        var (all, isComplete) = new ClosedForms(TestModel.Open(model)).Equilibria;
        Assert.Equal(
            expected, string.Join("; ", all.Select(one => string.Join(", ", one.State.Select(state => state.Value)))));
        Assert.True(isComplete);
    }

    [Theory]
    [InlineData(Logistic + "x' = r*x*(1 - x/K) - x^2/(1 + x^2)")]
    [InlineData(Logistic + "x' = K + sin(t) - x")]
    [InlineData("parameter a = 1, b = 1\nstate x = 1, y = 1\nx' = x*(a - x - y)\ny' = y*(b - x - y)")]
    [InlineData("state S = 9, I = 1\nS' = -S*I\nI' = S*I - I")]
    public void Does_not_claim_to_be_complete_where_it_is_not(string model) =>
        Assert.False(new ClosedForms(TestModel.Open(model)).Equilibria.IsComplete);

    [Fact]
    public void A_state_that_is_no_equilibrium_has_no_formula() =>
        Assert.Null(new ClosedForms(TestModel.Open(Sirs)).EquilibriumAt([2, 2.01, 3.99]));

    [Fact]
    public void Parameters_at_zero_are_named_when_they_change_the_answer()
    {
        var forms = new ClosedForms(
            TestModel.Open("parameter a = 0, b = 1\nstate x = 3, y = 1\nx' = y - b*x - a*x\ny' = b*x - y"));
        Assert.Equal("a", Assert.Single(forms.Zeros));
        Assert.Equal("4/(1 + b)", forms.EquilibriumAt([2, 2])!.Value[0].Value.Text);
    }

    [Theory]
    [InlineData(Sirs, new[] { 8.0, 0, 0 }, "nu; gamma - beta*N")]
    [InlineData(Sirs, new[] { 2.0, 2, 4 }, "nu*(beta*N - gamma); nu*(beta*N + nu)/(gamma + nu)")]
    [InlineData(Logistic + "x(t+1) = r*x*(1 - x)", new[] { 0.6 }, "r - 1; 3 - r")]
    [InlineData(Logistic + "x(t+1) = x*exp(r*(1 - x/K))", new[] { 10.0 }, "r; 2 - r")]
    [InlineData(Logistic + "x(t+1) = r*x*(1 - x(t-1))", new[] { 0.6, 0.6 }, "r - 1; 1 + r; 2 - r")]
    [InlineData(Logistic + "x' = r*x*(1 - x(t - 1)/K)", new[] { 10.0 }, null)]
    [InlineData("parameter a = 4\nstate x = 1\nx' = a*x - x^3", new[] { -2.0 }, "2*a")]
    [InlineData("state x = 1, y = 1\nx' = 0.3*x - 0.1*x*y\ny' = 0.7*x*y - 2.1*y", new[] { 3.0, 3 }, "0; 0.63")]
    public void Gives_the_conditions_for_stability(string model, double[] state, string? expected) => Assert.Equal(
        expected,
        new ClosedForms(TestModel.Open(model)).StabilityAt(state) is { InParameters: true } found
            ? string.Join("; ", found.Conditions.Select(condition => condition.Positive))
            : null);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_conditions_hold_exactly_when_the_eigenvalues_are_stable(bool isDiscrete)
    {
        int stable = 0;
        Gen.Select(Gen.Int[1, 4], Gen.Int[-8, 8].Array[16]).Check(400, sample =>
        {
            var (n, tenths) = sample;
            var pool = new ExprPool();
            var matrix = Matrix<double>.Build.Dense(n, n, (i, j) =>
                (tenths[(4 * i) + j] - (i == j && !isDiscrete ? 5 : 0)) / 10.0);
            double margin = matrix.Evd().EigenValues.Max(root => isDiscrete ? root.Magnitude - 1 : root.Real);
            var form = new RationalForm(pool, new Budget(Budget.Default));
            Fraction[] conditions = LocalStability.Conditions(
                form,
                [.. matrix.ToRowArrays().Select(row => row.Select(pool.Number).Select(form.Read).ToArray())],
                isDiscrete);
            Assert.Equal(margin < -1e-9, conditions.All(condition => condition.Coefficient.Sign > 0));
            stable += margin < 0 && n == 4 ? 1 : 0;
        });
        Assert.InRange(stable, 10, 90);
    }

    [Theory]
    [InlineData(Logistic + "x' = r*x*(1 - x/K)", "K", "x", "r/(s + r)")]
    [InlineData(Logistic + "x' = r*x*(1 - x(t - 0.1)/K)", "K", "x", "r/(s + r*exp(-0.1*s))")]
    [InlineData(Logistic + "x(t+1) = x*exp(r*(1 - x/K))", "K", "x", "r/(z + r - 1)")]
    [InlineData(Logistic + "x' = K - x\noutput s = K - x", "K", "s", "s_/(s_ + 1)")]
    [InlineData(Logistic + "parameter b = r*K\nx' = b - r*x", "K", "x", "r/(s + r)")]
    [InlineData(Logistic + "x' = K - integral(x(u) for u in t - 1 .. t)", "K", "x", "s/(s^2 + 1 - exp(-s))")]
    public void Gives_the_transfer_function(string model, string input, string output, string expected) =>
        Assert.Equal(expected, new ClosedForms(TestModel.Open(model)).TransferAt([10], input, output)?.Value.Text);

    [Fact]
    public void A_transfer_function_agrees_with_a_small_growing_input()
    {
        TransferFormula gain = new ClosedForms(TestModel.Open(Sirs)).TransferAt([2, 2, 4], "beta", "I")!;
        string forced = Sirs.Replace("beta*S", "(beta + 1e-3*exp((t - 30)/2))*S", StringComparison.Ordinal);
        double rise = TestModel.Open(forced, ("S", 2), ("I", 2), ("R", 4)).At("I", 30) - 2;
        Close.To(rise / 1e-3, Formulas.Evaluate(gain.Value.Text, "beta = 1, gamma = 2, nu = 1, N = 8, s = 0.5"), 3e-3);
    }
}
