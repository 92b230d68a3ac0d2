using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Equilibria;
using ModelLang.Tests;
using static ModelLang.Engine.Tests.Equilibria.Steady;

namespace ModelLang.Engine.Tests.Equilibria;

public class SearchTests
{
    [Fact]
    public void A_conserved_total_keeps_its_value_and_adds_no_eigenvalue()
    {
        EquilibriaResult result = Find(Sirs);
        result.Are([1000 / 3.0, 2000 / 33.0, 20000 / 33.0], [1000, 0, 0]);
        Assert.True(result.IsProved && result.AreIsolated);
        Assert.Equal(["spiral", "saddle"], result.Equilibria.Select(one => one.Verdict.Kind));
        Assert.Collection(result.Equilibria[1].Verdict.Eigenvalues, z => Near(0.2, z), z => Near(-0.01, z));
        Assert.Equal("gamma/beta", result.Equilibria[0].Formulas[0].Value.Text.Replace(" ", ""));
    }

    [Fact]
    public void Every_root_of_a_transcendental_equation_is_found_in_a_box()
    {
        EquilibriaResult result = Find("state x = 1\nx' = sin(x^2)", new EquilibriaRequest { Box = [new("x", 1, 10)] });
        result.Are([.. Enumerable.Range(1, 31).Select(k => new[] { Math.Sqrt(k * Math.PI) })]);
        Assert.True(result.IsProved);
    }

    [Fact]
    public void Close_roots_stay_apart() =>
        Find("state x = 3\nx' = (x - 1)*(x - 1.000001)*exp(-x)").Are([1], [1.000001]);

    [Fact]
    public void Every_face_of_a_community_is_searched()
    {
        EquilibriaResult result = Find("""
            index k = 1..4
            state x[k] = 0.3
            x[i]' = x[i]*(1 - 0.8*x[i] - 0.2*sum(x[j] for j in k)) for i in k
            """);
        Assert.Equal(16, result.Equilibria.Length);
        Assert.True(result.IsProved);
        Assert.All(result.Equilibria.Single(one => one.Verdict.IsStable == true).State, x => Close.To(0.625, x, 1e-12));
    }

    [Fact]
    public void States_may_differ_by_twenty_orders_of_magnitude()
    {
        EquilibriaResult result = Find("""
            state x = 1, y = 1
            x' = x*(1 - x/4e12 - y/1e-9)
            y' = 1e-6*y*(x/1e12 - 1)
            """);
        result.Are([0, 0], [1e12, 0.75e-9], [4e12, 0]);
        Assert.Equal([false, true, false], result.Stabilities());
    }

    [Fact]
    public void A_large_model_has_its_endemic_state_found_without_a_proof()
    {
        EquilibriaResult result = Find("""
            state S = 0.99, E = 0, I = 0.01, R = 0
            S -> E : 0.5*S*I
            E -> I after erlang(5, 4)
            I -> R : 0.25*I
            R -> S after erlang(10, 8)
            """);
        result.Are([0.5, 0.125, 0.125, 0.25], [1, 0, 0, 0]);
        Assert.Equal(["S", "E", "I", "R"], result.States.ToArray());
        Assert.Equal([true, false], result.Stabilities());
        Assert.False(result.IsProved);
    }

    [Theory]
    [InlineData("state S = 0.9, I = 0.1, R = 0\nS -> I : 0.3*S*I\nI -> R : 0.1*I")]
    [InlineData("state x = 2, y = 1\nx' = (1 - x^2 - y^2)*(1 + y)\ny' = (1 - x^2 - y^2)*x")]
    public void A_continuum_is_reported_by_one_of_its_points(string model)
    {
        EquilibriaResult result = Find(model);
        Assert.False(result.AreIsolated);
        Assert.False(Assert.Single(result.Equilibria).Verdict.IsStable);
    }

    [Theory]
    [InlineData("state x = 1\nx' = exp(-x)")]
    [InlineData("state x = 1\nx' = 1 - x/(1 + x)")]
    [InlineData("state x = 0.5\nx' = if x < 1 then 1 else -1")]
    [InlineData("state x = 0.5\nx' = 1/(1 - x)")]
    public void Underflow_jumps_and_poles_are_no_equilibria(string model) => Assert.Empty(Find(model).Equilibria);

    [Fact]
    public void A_counter_is_left_out()
    {
        EquilibriaResult result = Find(Sirs + "\nstate C = 0\nC' = beta*S*I");
        result.Are([1000 / 3.0], [1000]);
        Assert.Equal(["S", "I", "R"], result.States.ToArray());
        Find("state x = 1, C = 0\nx(t+1) = 1 + x/2\nC(t+1) = C + x").Are([2]);
    }

    [Fact]
    public void End_products_that_totals_fix_are_kept() =>
        Find("state A = 4, B = 0, C = 0\nA -> B : A\nA -> C : 3*A").Are([0, 1, 3]);

    [Fact]
    public void Time_may_appear_only_where_it_has_no_effect()
    {
        const string Forced = "parameter a = 0\nstate x = 1\nx' = 2 + a*(t > 5 and t < 5.001) + a*sin(t) - x";
        Find(Forced).Are([2]);
        Assert.Contains("changes with time", Assert.Throws<ModelException>(() => Find(Forced, ("a", 0.1))).Message);
    }

    [Theory]
    [InlineData("state x = 1\nx' = (if t > 5 and t < 5.001 then 1 else 0) - x", "ML4031")]
    [InlineData("state x = 1\nx' = -x(t - 1 - 0.5*sin(t))", "ML4031")]
    [InlineData("state x = 1\nx' = 1 - integral(x(s) for s in 0 .. t)", "ML4031")]
    [InlineData("state x = 1\nx' = -x\nevery 4 : x = x + 1", "ML4032")]
    [InlineData(Sirs + "\nat 5 : I = I + 1", "ML4032")]
    public void A_model_that_cannot_rest_is_refused(string model, string code) =>
        Assert.Equal(code, Assert.Throws<ModelException>(() => Find(model)).Diagnostics[0].Rule.Code);
}
