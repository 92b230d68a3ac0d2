using ModelLang.Compiler.Emit;
using ModelLang.Runtime.Hosting;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Library;

/// <summary>What a generated class passes its calls to.</summary>
public sealed class ModelHostTests
{
    private static readonly ModelHost Seir = Host("""
        parameter beta = 0.5, sigma = 0.25, gamma = sigma / 2, size = 1000
        state S = size - 1, E = 0, I = 1
        infected E, I
        S -> E : beta * S * I / size
        E -> I : sigma * E
        I -> : gamma * I
        """);

    private static readonly ModelHost Growth = Host("""
        index stage = [egg, adult]
        index site = 1..2
        parameter r[stage, site] = 1, twice = 2 * r[egg, 2]
        state x = 1
        x' = twice * x^2
        """);

    [Fact]
    public void Setting_a_value_updates_what_depends_on_it()
    {
        var parameters = new Parameters(Seir);
        Assert.Equal(0.125, parameters["gamma"]);
        (parameters["sigma"], parameters["size"]) = (1, 50);
        Assert.Equal((0.5, 49), (parameters["gamma"], parameters["S"]));
    }

    [Fact]
    public void Arrays_take_the_models_own_indices()
    {
        var parameters = new Parameters(Growth);
        ParameterArray r = parameters.Array("r");
        r["egg", "2"] = 5;
        Assert.Equal([1, 5, 1, 1], r.ToArray());
        Assert.Equal(10, parameters["twice"]);
        Assert.ThrowsAny<ArgumentException>(() => r["egg", "3"]);
        Assert.ThrowsAny<ArgumentException>(() => r.Assign(1, 2));
    }

    [Fact]
    public void In_a_batch_each_run_keeps_its_own_definitions()
    {
        Parameters[] runs =
            [new(Growth) { ["r"] = 0.25 }, new(Growth) { ["twice"] = 0.75 }, new(Growth), new(Growth) { ["x"] = 0.25 }];
        BatchResult batch = Growth.Batch(runs, ["final(x)"], null, 1, null, null, default);
        Assert.All([(0, 2.0), (1, 4.0), (3, 0.5)], ((int Row, double X) run) =>
            Close.To(run.X, batch["final(x)"][run.Row], 1e-6));
        Assert.Equal(2, Assert.Single(batch.Failures).Key);
        Assert.Equal(double.NaN, batch["final(x)"][2]);
    }

    [Fact]
    public void A_failure_has_its_time_and_its_state()
    {
        SolverException failure =
            Assert.Throws<SolverException>(() => Growth.Simulate(null, null, 1, null, null, null, null, default));
        Close.To(0.5, failure.Time, 1e-4);
        Assert.Equal("x", failure.State);
    }

    [Fact]
    public void A_run_does_not_depend_on_the_one_before()
    {
        double[] Infected(double beta) =>
            Seir.Simulate(new Parameters(Seir) { ["beta"] = beta }, null, null, null, null, null, null, default)["I"];
        double[] first = Infected(0.5);
        Assert.NotEqual(first, Infected(1e7));
        Assert.Equal(first, Infected(0.5));
    }

    [Fact]
    public void A_run_can_be_cancelled() => Assert.ThrowsAny<OperationCanceledException>(() =>
        Seir.Simulate(null, null, null, null, null, null, null, new CancellationToken(canceled: true)));

    [Fact]
    public void The_functions_match_the_equations_on_any_thread()
    {
        ModelEquations equations = Seir.Equations(new Parameters(Seir) { ["beta"] = 2 });
        Assert.Equal(["E", "I"], equations.Infected);
        Assert.Equal([999, 0, 1], equations.InitialState.ToArray());
        Parallel.For(0, 200, infected =>
        {
            double[] state = [500, 8, infected], jacobian = new double[9], f = new double[4], v = new double[4];
            equations.Jacobian(0, state, jacobian);
            equations.NewInfections(0, [1000, 0, 0], f);
            equations.Transitions(0, [1000, 0, 0], v);
            equations.Rates(0, state, state);
            Assert.Equal([-infected, infected - 2, 2 - (infected / 8.0)], state);
            Assert.Equal([-infected / 500.0, 0, -1, infected / 500.0, -0.25, 1, 0, 0.25, -0.125], jacobian, (a, b) =>
                Math.Abs(a - b) < 1e-15);
            Assert.Equal([0, 2, 0, 0], f);
            Assert.Equal([0.25, 0, -0.25, 0.125], v);
        });
    }

    [Fact]
    public void What_a_model_lacks_is_refused()
    {
        Assert.Throws<InvalidOperationException>(() => Growth.Equations(null).NewInfections(0, [1], new double[1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Seir.Equations(null).Rates(0, [1, 2], new double[3]));
        Assert.Throws<NotSupportedException>(() => Host("state x = 1\nx' = -x(t - 1)").Equations(null));
    }

    private static ModelHost Host(string text)
    {
        Workspace workspace = TestModel.Open(text);
        var split = TypedSplit.Of(workspace.Runnable);
        return new ModelHost(workspace.Compile(workspace.Runnable, split.Terms), [.. split.Infected], split.WhyNone);
    }

    private sealed class Parameters : ModelParameters
    {
        private readonly ModelHost host;

        public Parameters(ModelHost host)
            : base(host) => this.host = host;

        public ParameterArray Array(string name) =>
            ArrayAt(host.Names.Variables.IndexOf(host.Names.Settable(name)[0].Variable));
    }
}
