using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Lowering;
using ModelLang.Engine.Deriving;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Deriving;

public class ConservedTotalTests
{
    private const string Chemostat = """
        parameter D = 0.1, m = 1, K = 2, Y = 0.4
        state S = 1, x = 1
        S' = D*(5 - S) - m*S/(K + S)*x/Y
        x' = x*(m*S/(S + K) - D)
        """;

    [Theory]
    [InlineData("state S = 9, I = 1, R = 0\nS -> I : 2*S*I\nI -> R : I", "S + I + R")]
    [InlineData("parameter b = 2, g = 1\nstate S = 9, I = 1\nS' = -b*S*I + g*I\nI' = I*(b*S - g)", "S + I")]
    [InlineData("state S = 9, I = 1\nlet N = S + I\n-> S : 0.1*N\nS -> I : S*I/N\nS, I -> : per_capita(0.1)", "S + I")]
    [InlineData(
        "state E = 1, S = 9, C = 0, P = 0\nE + S -> C : E*S\nC -> E + S : 2*C\nC -> E + P : 3*C", "E + C; S + C + P")]
    [InlineData("state X = 1, Y = 0\n2 X -> Y : X^2", "X + 2*Y")]
    [InlineData("parameter c = 2\nstate x = 1, y = 0\nx' = -x\ny' = c*x", "x + y/c")]
    [InlineData("parameter p = 0.3\nstate x = 1, y = 0\nx(t+1) = (1 - p)*x + y/2\ny(t+1) = p*x + y/2", "x + y")]
    [InlineData("state x = 1, y = 2\nlet m = (3*x + 5*y)/(x + y)\nx' = x*(3 - m)\ny' = y*(5 - m)", "x + y")]
    [InlineData("state x = 1, y = 1\nx' = -x + y\ny' = x - y - 1e-13*y", "")]
    [InlineData("state x = 1, y = 1\nx' = -x\ny' = x(t - 1)", "")]
    [InlineData("state x = 1, y = 1\nx' = x - x*y\ny' = x*y - y", "")]
    public void Finds_the_totals(string model, string expected) =>
        Assert.Equal(expected, string.Join("; ", DerivationQuestion.Readable(TestModel.Open(model)).Conserved));

    [Fact]
    public void A_total_may_hold_at_the_present_values_alone()
    {
        Assert.Empty(Totals(TestModel.Open(Chemostat)));
        ConservedTotal<double> total = Assert.Single(Totals(TestModel.Open(Chemostat, ("D", 0))));
        Assert.Equal([(0, 1), (1, 2.5)], total.Terms.AsEnumerable());
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e-7, 0)]
    public void A_long_uneven_diffusion_conserves_its_mass_unless_one_cell_leaks(double leak, int count)
    {
        ConservedTotal<double>[] totals = Totals(TestModel.Open(
            """
            parameter leak = 0, D[i in 1..3000] = 1.5 + sin(i)
            state u[1..3000] = 1
            u[1]' = D[1]*(u[2] - u[1]) - leak*u[1]
            u[i]' = D[i]*(u[i+1] - u[i]) - D[i-1]*(u[i] - u[i-1]) for i in 2..2999
            u[3000]' = D[2999]*(u[2999] - u[3000])
            """,
            ("leak", leak)));
        Assert.Equal(count, totals.Length);
        Assert.All(totals, total =>
            Assert.Equal(Enumerable.Repeat(1.0, 3000), total.Terms.Select(term => term.Weight)));
    }

    [Fact]
    public void The_totals_of_a_reaction_network_span_the_null_space_of_its_stoichiometry() =>
        Gen.Int[-2, 2].Array[5].Array[1, 5].Check(40, reactions =>
        {
            IEnumerable<string> equations = Enumerable.Range(0, 5).Select(i =>
                $"x[{i}]' = 0"
                    + string.Concat(reactions.Select((counts, r) => $" + {counts[i]}*0.3*x[{r}]*exp(x[0])")));
            ConservedTotal<double>[] totals =
                Totals(TestModel.Open($"state x[0..4] = 1\n{string.Join('\n', equations)}"));
            var matrix = Matrix<double>.Build.Dense(reactions.Length, 5, (r, i) => reactions[r][i]);
            Assert.Equal(5 - matrix.Svd().S.Count(value => value > 1e-9), totals.Length);
            foreach (ConservedTotal<double> total in totals)
            {
                Assert.All(reactions, counts =>
                    Close.To(0, total.Terms.Sum(t => t.Weight * counts[t.State]), 0, 1e-12));
                Assert.Equal(
                    [(total.Pivot, 1)], totals.SelectMany(any => any.Terms).Where(t => t.State == total.Pivot));
            }
        });

    private static ConservedTotal<double>[] Totals(Workspace workspace) =>
        [.. ConservedTotals.At(new Unroller(workspace.Runnable), workspace.EvaluateSettings())];
}
