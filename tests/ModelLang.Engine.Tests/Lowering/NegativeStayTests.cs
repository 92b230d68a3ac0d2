using ModelLang.Engine.Sweeping;
using ModelLang.Engine.Tests.Stochastic;
using ModelLang.Runtime.Hosting;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Reproduction.Answers;

namespace ModelLang.Engine.Tests.Lowering;

public class NegativeStayTests
{
    private const string Named = "the stay in 'A' on line 3 lasts -";

    [Theory]
    [InlineData("exponential(d)")]
    [InlineData("erlang(2, d)")]
    [InlineData("fixed(d)")]
    [InlineData("exponential(if t < 1 then 5 else d)")]
    [InlineData("exponential(if B < 10 then 5 else d)")]
    [InlineData("exponential(2 + d * t)")]
    public void Every_kind_of_run_names_it(string stay)
    {
        string text = $"parameter d = -1\nstate A = 50, B = 0\nA -> B after {stay}";
        Assert.Contains(Named, Assert.Throws<SolverException>(() => Model(text).At("B", 9)).Message);
        Assert.Contains(Named, Assert.Throws<SolverException>(() => Chance.Many(text, 3, 9)).Message);
    }

    [Fact]
    public void A_sweep_loses_only_the_rows_that_have_one()
    {
        Workspace model = Model("parameter d = 1;state A = 1, B = 0;A -> B after exponential(abs(d) - 2.5)");
        var request = new SweepRequest(
            new SweepPoints([SweepAxis.Range("d", -20, 20, 41)]), ["final(A)"], new RunRequest { To = 1 });
        new ModelSweep(model, request).Run(0, 41, _ => { }, Check, default);

        static void Check(SweepRows rows)
        {
            double[] row = new double[2];
            for (int i = 0; i < rows.Count; i++)
            {
                rows.Read(i, row);
                double length = Math.Abs(row[0]) - 2.5;
                Assert.Equal(length < 0, rows.Failure(i)?.Contains(Named, StringComparison.Ordinal) ?? false);
                Assert.Equal(length < 0 ? double.NaN : Math.Exp(-1 / length), row[1], 1e-5);
            }
        }
    }

    [Fact]
    public void R0_refuses_one_that_is_negative_at_the_disease_free_state() => Assert.Contains(
        Named,
        Assert.Throws<ArithmeticException>(
            () => R0Of("state S = 3, A = 0;infected A;A -> after exponential(2 - S);S -> A : S * A")).Message);

    [Fact]
    public void R0_refuses_one_outside_the_infected_states()
    {
        const string Text = "parameter d = 9;state S = 1, I = 0, A = 0;A -> S after exponential(d);infected I;"
            + "S -> I : 2 * S * I;I -> A : I";
        Close.To(2, R0Of(Text).R0, 1e-12);
        Assert.Contains(Named, Assert.Throws<ArithmeticException>(() => R0Of(Text, ("d", -9))).Message);
    }
}
