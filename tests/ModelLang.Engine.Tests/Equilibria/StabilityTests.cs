using ModelLang.Engine.Equilibria;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Equilibria.Steady;

namespace ModelLang.Engine.Tests.Equilibria;

public class StabilityTests
{
    [Theory]
    [InlineData("x' = x*(1 - x) - 0.25", 0.5, false)]
    [InlineData("x' = -x^3", 0, true)]
    [InlineData("x' = (x - 1)^3", 1, false)]
    [InlineData("x' = -x^5", 0, null)]
    [InlineData("x' = -x*abs(x)", 0, null)]
    [InlineData("x' = -abs(x)", 0, null)]
    [InlineData("x(t+1) = sin(x)", 0, true)]
    [InlineData("x(t+1) = x + x^2", 0, false)]
    [InlineData("x(t+1) = -x + x^2", 0, true)]
    [InlineData("x(t+1) = -x - x^3", 0, false)]
    public void Higher_derivatives_decide_where_the_first_does_not(string equation, double place, bool? stable)
    {
        var request = new EquilibriaRequest { Box = [new("x", -1.5, 1.5)] };
        Equilibrium only = Assert.Single(Find("state x = 0.3\n" + equation, request).Equilibria);
        Close.To(place, only.State[0], 1e-7);
        Assert.Equal(stable, only.Verdict.IsStable);
    }

    [Theory]
    [InlineData(-1, true)]
    [InlineData(0, null)]
    [InlineData(1, false)]
    public void The_Lyapunov_coefficient_decides_at_a_center(double a, bool? stable)
    {
        const string Model = "parameter a = 0\nstate x = 0.1, y = 0\nx' = -y + a*x*(x^2 + y^2)\ny' = x";
        Equilibrium only = Assert.Single(Find(Model, ("a", a)).Equilibria);
        Assert.Equal(("center", stable), (only.Verdict.Kind, only.Verdict.IsStable));
    }

    [Fact]
    public void The_Lotka_Volterra_center_is_not_called_stable_by_rounding()
    {
        Equilibrium center = Find("state x = 1, y = 1\nx' = 1.1*x - 0.4*x*y\ny' = 0.1*x*y - 0.3*y").Equilibria[1];
        Assert.Equal(("center", null), (center.Verdict.Kind, center.Verdict.IsStable));
    }

    [Fact]
    public void Critical_damping_is_a_node_and_a_slow_mode_beside_a_fast_one_is_seen()
    {
        Assert.Equal("node", Find("state x = 1, x' = 0\nx'' = -0.2*x' - 0.01*x").Equilibria[0].Verdict.Kind);
        Assert.Equal([true], Find("state x = 1, y = 1\nx' = 1e8*(y - x)\ny' = 1e-8*(1 - x)").Stabilities());
    }

    [Fact]
    public void The_full_logistic_map_has_as_many_cycles_as_there_are_necklaces()
    {
        EquilibriaResult result = Find(LogisticMap, new EquilibriaRequest { Cycles = 6 }, ("r", 4));
        Assert.Equal([1, 2, 3, 6, 9], result.Cycles.CountBy(cycle => cycle.Period).Select(count => count.Value));
        Assert.All(result.Cycles, cycle => Close.To(1 << cycle.Period, cycle.Verdict.Eigenvalues[0].Magnitude, 1e-9));
        Assert.True(result.IsProved);
    }

    [Fact]
    public void At_a_period_doubling_the_fixed_point_is_stable_and_no_cycle_is_invented()
    {
        EquilibriaResult result = Find(LogisticMap, new EquilibriaRequest { Cycles = 2 }, ("r", 3));
        Assert.Equal([false, true], result.Stabilities());
        Assert.Empty(result.Cycles);
    }

    [Theory]
    [InlineData("r*x*(1 - x)", 2.8, true)]
    [InlineData("r*x*(1 - x)", 0.8, true)]
    [InlineData("r*x*(1 - x)", 3.2, false)]
    [InlineData("r*x*(1 - x)", 4.5, null)]
    [InlineData("x*exp(r*(1 - x))", 1.9, true)]
    [InlineData("r*x^2/(1 + x^2)", 3, null)]
    [InlineData("max(0, r*x*(1 - x))", 2.8, null)]
    public void A_scalar_map_without_two_cycles_is_globally_stable(string map, double r, bool? holds) => Assert.Equal(
        holds, Find($"parameter r = 1\nstate x = 0.2\nx(t+1) = {map}", ("r", r)).Equilibria[^1].IsGloballyStable);

    [Fact]
    public void A_map_of_second_order_has_the_roots_of_its_polynomial()
    {
        EquilibriaResult result = Find("state x = 0.2\nx(t+1) = 1.5*x*(1 - x(t-1))");
        result.Are([0], [1 / 3.0]);
        Near(new(0.5, 0.5), result.Equilibria[1].Verdict.Eigenvalues[0]);
    }
}
