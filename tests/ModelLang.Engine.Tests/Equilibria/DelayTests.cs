using System.Numerics;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine.Equilibria;
using static ModelLang.Engine.Tests.Equilibria.Steady;

namespace ModelLang.Engine.Tests.Equilibria;

public class DelayTests
{
    // The roots of λ = a + b·exp(−λτ) are a + W(bτ·exp(−aτ))/τ, on the branches of Lambert's function.
    [Theory]
    [InlineData(0, -1, 1)]
    [InlineData(0, -1, 40)]
    [InlineData(-50, 25, 1)]
    [InlineData(-1, -3, 0.4)]
    [InlineData(-1e4, -2e4, 1e-4)]
    public void One_delay_gives_the_branches_of_Lamberts_function(double a, double b, double tau)
    {
        var system = new DelayedJacobian(weight => new[,] { { a + (b * weight(tau)) } });
        Complex[] roots = [.. CharacteristicRoots.Rightmost(system, 6).Where(root => root.Imaginary >= 0)];
        Assert.True(roots.Length >= 3);
        foreach ((int branch, Complex root) in roots.Index())
        {
            Complex log = Complex.Log(b * tau) - (a * tau) + new Complex(0, 2 * Math.PI * branch), w = log;
            for (int step = 0; step < 50; step++)
            {
                w -= (w + Complex.Log(w) - log) / (1 + (1 / w));
            }

            Near(a + (w / tau), root);
        }
    }

    [Fact]
    public void A_queue_of_equal_followers_has_the_root_of_one()
    {
        Verdict verdict = Assert.Single(Find("""
            index car = 1..8
            state u[car] = 0
            u[1]' = 1 - u[1](t - 1)
            u[i]' = u[i-1](t - 1) - u[i](t - 1) for i in 2..8
            """).Equilibria).Verdict;
        Near(new(-0.31813150520476413, 1.3372357014306895), verdict.Eigenvalues[0]);
    }

    [Fact]
    public void A_distributed_delay_with_a_gamma_kernel_has_the_roots_of_its_chain()
    {
        EquilibriaResult integral = Find(
            "state N = 1\nN' = N*(1 - integral(4*(t - s)*exp(-2*(t - s))*N(s) for s in t - 20 .. t))");
        EquilibriaResult chain = Find("state N = 1, a = 1, b = 1\nN' = N*(1 - b)\na' = 2*(N - a)\nb' = 2*(a - b)");
        integral.Are([0], [1]);
        Near(chain.Equilibria[1].Verdict.Eigenvalues[0], integral.Equilibria[1].Verdict.Eigenvalues[0]);
    }

    [Fact]
    public void A_delay_that_depends_on_the_state_counts_at_its_resting_length() => Near(
        Find(Hutchinson).Equilibria[1].Verdict.Eigenvalues[0],
        Find("state N = 10\nN' = N*(1 - N(t - N/100)/100)").Equilibria[1].Verdict.Eigenvalues[0]);

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void A_fixed_stay_has_the_equilibria_and_roots_of_its_integral_form(double mu)
    {
        EquilibriaResult stay = Find(FixedImmunity, ("mu", mu));
        EquilibriaResult integral = Find("""
            parameter mu = 0
            state I = 0.01
            let R = integral(0.1*I(s)*exp(-mu*(t - s)) for s in t - 20 .. t)
            I' = 0.3*(1 - I - R)*I - 0.1*I
            """, ("mu", mu));
        stay.Are([1 / 3.0, integral.Equilibria[1].State[0]], [1, 0, 0]);
        Assert.Equal([true, false], stay.Stabilities());
        Assert.All(
            integral.Equilibria[1].Verdict.Eigenvalues.Zip(stay.Equilibria[0].Verdict.Eigenvalues),
            pair => Near(pair.First, pair.Second, 1e-9));
    }

    [Fact]
    public void A_fixed_stay_written_out_by_hand_shows_its_line_of_equilibria() => Assert.False(Find("""
        state I = 0.01
        I' = 0.3*I*(1 - I) - 0.3*I(t - 10)*(1 - I(t - 10))
        """).AreIsolated);
}
