using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>Reference values are from the Test Set for IVP Solvers (Mazzia and Magherini).</summary>
public sealed class StiffTests
{
    private const string Diffusion = "constant n = 300; index cell = 1..n; parameter D = 1, rate = D*(n + 1)^2;"
        + "state u[i in cell] = sin(pi*i/(n + 1)); u[1]' = rate*(u[2] - 2*u[1]); u[n]' = rate*(u[n-1] - 2*u[n]);"
        + "u[i]' = rate*(u[i-1] - 2*u[i] + u[i+1]) for i in 2..n - 1";

    [Fact]
    public void Robertson_keeps_six_digits_of_a_trace_species()
    {
        var subject = Subject.Of(
            "state A = 1, B = 0, C = 0; A -> B : 0.04*A; B + C -> A + C : 1e4*B*C; 2 B -> B + C : 3e7*B^2");

        Simulation run = subject.Run(1e11);

        Close.To(2.083340149701255e-8, run.State[0], 1e-6);
        Close.To(8.333360770334713e-14, run.State[1], 1e-6);
        Assert.InRange(run.Statistics.Steps, 1, 2000);
    }

    [Fact]
    public void Van_der_Pol_is_found_to_be_stiff()
    {
        Simulation run = Subject.Of("state x = 2, v = 0; x' = v; v' = 1000*(1 - x^2)*v - x").Run(2000);

        Close.To(1.706167732170469, run.State[0], 1e-6);
        Close.To(-8.928097010248125e-4, run.State[1], 1e-6);
        Assert.Equal("tsit5+rodas5p", run.Statistics.Method);
        Assert.InRange(run.Statistics.Steps, 1, 3000);
    }

    [Fact]
    public void The_explicit_method_returns_when_stiffness_ends()
    {
        var subject = Subject.Of("state x = 2; x' = -(if t < 10 then 1e6 else 1)*(x - 2 - sin(t)) + cos(t)");
        var run = new Simulation(subject.Model, subject.Until(100), new());
        run.AdvanceTo(50);
        SolverStatistics before = run.Statistics;

        run.AdvanceTo(100);

        // An explicit step takes 6 evaluations, and a stiff one 11.
        Assert.Equal("tsit5+rodas5p", before.Method);
        double steps = run.Statistics.Steps - before.Steps;
        Assert.InRange((run.Statistics.RhsCalls - before.RhsCalls) / steps, 6, 8);
        Close.To(2 + Math.Sin(100), run.State[0], 1e-6);
    }

    [Fact]
    public void Diffusion_on_a_fine_grid_takes_few_steps()
    {
        Simulation run = Subject.Of(Diffusion).Run(0.5);

        Close.To(Mode(0.5), run.State[99], 1e-6);
        Assert.InRange(run.Statistics.Steps, 1, 200);
    }

    [Fact]
    public void A_sweep_hands_large_stiff_rows_to_the_sparse_solver()
    {
        double[] rates = [1e-7, 1, 0.3];

        var rows = Subject.Rows(Subject.Of(Diffusion).Job(0.5, "D", rates, (MeasureKind.Final, "u[100]")));

        Assert.All(rows.Zip(rates), row => Close.To(Mode(0.5 * row.Second), row.First.Measures[0], 1e-6));
    }

    private static double Mode(double time) =>
        Math.Sin(Math.PI * 100 / 301) * Math.Exp(-time * Math.Pow(2 * 301 * Math.Sin(Math.PI / 602), 2));
}
