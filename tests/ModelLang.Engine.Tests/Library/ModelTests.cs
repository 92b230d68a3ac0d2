using System.Runtime.CompilerServices;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Library;

public sealed class ModelTests
{
    private static readonly Model Sis = Model.Compile("""
        parameter beta = 0.3, gamma = 0.1
        state S = 0.99, I = 0.01
        infected I
        S -> I : beta * S * I
        I -> S : gamma * I
        """);

    private static double Logistic(double t) => 2 / 3.0 / (1 + (((200 / 3.0) - 1) * Math.Exp(-0.2 * t)));

    [Fact]
    public void Errors_come_with_their_places()
    {
        const string Text = "state x = 1\nx' = -rate * x";
        ModelDiagnostic finding = Assert.Single(Model.Check(Text));
        Assert.Equal((true, 2, 7), (finding.IsError, finding.Line, finding.Column));
        Assert.Equal(finding.Code, Assert.Throws<InvalidModelException>(() => Model.Compile(Text)).Diagnostics[0].Code);
    }

    [Fact]
    public void Text_with_no_path_reads_no_file()
    {
        using var folder = new ScratchFolder();
        string text = $"import \"{folder.Write("k.model", "parameter k = 2").Replace('\\', '/')}\"\noutput y = k";
        Assert.Contains("no path", Model.Check(text)[0].Message, StringComparison.Ordinal);
        Assert.Equal(2, Model.Compile(text, folder.PathOf("m.model")).Simulate()["y"][0]);
    }

    [Fact]
    public void A_variant_leaves_the_model_as_it_was()
    {
        Close.To(5, Sis.With("beta", 0.5).R0().Value, 1e-10);
        Close.To(3, Sis.R0().Value, 1e-10);
        Assert.ThrowsAny<ArgumentException>(() => Sis.With("bta", 1));
        Assert.Equal(3, Model.Compile("constant n = 1\noutput y = n").With("n", 3).Simulate()["y"][0]);
    }

    [Fact]
    public void Threads_may_ask_at_once() => Parallel.For(1, 17, i =>
    {
        Close.To(Logistic(i), Sis.Simulate(times: [i])["I"][0], 1e-6);
        Close.To(i, Sis.With("beta", i / 10.0).R0().Value, 1e-10);
    });

    [Fact]
    public void A_sweep_has_a_column_for_each_name_and_measure()
    {
        BatchResult sweep = Sis.Sweep([("beta", [0.2, 0.4])], ["r0", "final(I)"], to: 1000);
        Assert.Equal(["beta", "r0", "final(I)"], sweep.Names);
        Close.To(4, sweep["r0"][1], 1e-10);
        Close.To(0.75, sweep["final(I)"][1], 1e-6);
    }

    [Fact]
    public void The_long_run_matches_the_closed_forms()
    {
        Assert.Equal(["S", "I"], Sis.Derive().Equations.Keys);
        Close.To(2 / 3.0, Sis.Equilibria().Equilibria.Single(one => one.IsStable == true).Points[0]["I"], 1e-9);
        Close.To(0.1, Sis.Bifurcate(("beta", 0.05, 0.5)).Points.Single().Value, 1e-7);
        Close.To(0.2, Sis.Response("beta", "I").Cutoff!.Value, 1e-6);
        Close.To(
            Math.Exp(3), Model.Compile("period 3\nstate x = 1\nx' = (1 + cos(2*pi*t/3)) * x").Floquet().Ratio, 1e-7);
    }

    [Fact]
    public void Matrix_models_match_the_closed_forms()
    {
        Close.To((1 + Math.Sqrt(5)) / 2,
            Model.Compile("state a = 1, b = 0\na(t+1) = a + b\nb(t+1) = a").Growth().Lambda, 1e-10);
        MarkovAnswer chain = Model.Compile("time discrete\nstate a = 1, b = 0\na -> b : a / 4").Markov();
        Close.To(4, chain.TimeToAbsorption["a"], 1e-12);
        Close.To(4, chain.Visits["a"]["a"], 1e-12);
        Close.To(1, chain.Absorption["a"]["b"], 1e-12);
    }

    [Fact]
    public void A_fit_finds_the_rate_that_made_the_data()
    {
        using var folder = new ScratchFolder();
        string data = folder.Write("d.csv", "t,I\n" + string.Concat(
            Enumerable.Range(0, 9).Select(i => FormattableString.Invariant($"{5 * i},{Logistic(5 * i)}\n"))));
        Close.To(0.3, Sis.With("beta", 0.5).Fit(data, ["beta"]).Estimates["beta"].Value, 1e-6);
        Assert.Throws<InvalidDataException>(() => Sis.Fit(folder.Write("bad.csv", "t,I\n0,1\n1,oops\n"), ["beta"]));
    }

    [Fact]
    public void Compiled_code_is_unloaded_once_nothing_refers_to_it()
    {
        WeakReference code = CompileAndForget();
        for (int i = 0; i < 20 && code.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(code.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference CompileAndForget()
    {
        Model model = Model.Compile("parameter k = 1\nstate x = 1\nx' = -k * x");
        Close.To(Math.Exp(-1), model.Simulate(to: 1)["x"][^1], 1e-6);
        Close.To(Math.Exp(-2), model.Sweep([("k", [1, 2])], ["final(x)"], to: 1)["final(x)"][1], 1e-6);
        return new WeakReference(model.Ask(open => open.Runner.GetType().Assembly), trackResurrection: true);
    }
}
