using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Stochastic;

namespace ModelLang.Engine.Tests.Stochastic;

public class RefusalTests
{
    [Theory]
    [InlineData("state X = 1, y = 1\nX -> : X\ny' = -y", "ML4801", "'y' has an equation")]
    [InlineData("state x = 1\nx(t+1) = x(t-1)", "ML4801", "'x' has an equation")]
    [InlineData("output y = t", "ML4801", "no flows")]
    [InlineData("state X = 1\n-> X : X(t - 1)", "ML4802", "after fixed")]
    [InlineData("time discrete\nstate X = 1\n-> X : X(t - 1)", "ML4802", "each step")]
    [InlineData("state X = 1, Y = 0\nX -> 0.5 Y : X", "ML4803", "0.5 of 'Y'")]
    [InlineData("state X = 4\n2 X -> : X^2\nX -> after erlang(2, 1)", "ML4803", "Erlang")]
    [InlineData("index i = 1..3000\nstate X[i] = 1\nX[a] -> X[b] : X[a] for a in i, b in i", "ML4804", "too many")]
    public void A_model_that_does_not_say_what_jumps_is_refused(string text, string code, string reason)
    {
        Workspace model = TestModel.Open(text);
        Diagnostic problem = Assert.Throws<ModelException>(() => Chance.One(model, new())).Diagnostics.Single();
        Assert.Equal(code, problem.Rule.Code);
        Assert.Contains(reason, problem.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("state X = 2.5\nX -> : X", "initial value of 'X' is 2.5")]
    [InlineData("state X = -1\nX -> : X", "initial value of 'X' is -1")]
    [InlineData("state X = 5\n-> X : 2 - X", "'-> X' on line 2 has the negative rate -3 at t = 0")]
    [InlineData("index i = [a, b]\nstate X[i] = [1, 5]\nX[k] -> : 3 - X[k] for k in i", "'X[b] ->' on line 3")]
    [InlineData("state X = 0\n-> X : if t > 40 and t < 40.1 then -1 else 0", "negative rate -1 at t = 40")]
    [InlineData("state X = 0\n-> X : 1/X", "is Infinity")]
    [InlineData("state X = 0\n-> X : sqrt(3 - t)", "not a number")]
    [InlineData("state X = 5\nX -> : 0*X\nat 1 : X = X/2", "'X' is 2.5 at t = 1")]
    [InlineData("state X = 5\nX -> : 0*X\nat 1 : X = X - 6", "'X' is -1 at t = 1")]
    [InlineData("parameter d = 1\nstate X = 5\nX -> after fixed(d - 2)", "lasts -1")]
    [InlineData("state A = 1e12, B = 0\nA -> B after fixed(1)\nB -> after fixed(1)", "too many occupants")]
    [InlineData("time discrete\nstate X = 10\nX -> : 0.6*X\nX -> : 0.5*X", "take 11 from 'X'")]
    [InlineData("time discrete\nstate X = 10\n-> X : X", "'X' grows beyond")]
    [InlineData("state X = 2\n-> X : X^2", "after 100,000 jumps")]
    [InlineData("state X = 0\n-> X : 1/(5 - t)^2", "after 100,000 jumps")]
    [InlineData("state X = 0, a = 0\n-> X : 1\nwhen a == 0 : a = 1\nwhen a == 1 : a = 0", "pile up")]
    public void A_run_that_cannot_go_on_says_why(string text, string reason)
    {
        Workspace model = TestModel.Open(text);
        SolverException failure = Assert.Throws<SolverException>(
            () => Chance.One(model, new(), new() { MaxJumps = 100_000 }).Collect());
        Assert.Contains(reason, failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Rounding_is_not_an_error()
    {
        Workspace model = TestModel.Open("state X = 0, Y = 0.07*100\n-> X : 0.3 - 0.1*X\nY -> : 0*Y");
        Trajectory run = Chance.One(model, new() { Times = [1000] }).Collect();
        Assert.Equal((3, 7), (run["X"][0], run["Y"][0]));
    }

    [Fact]
    public void A_run_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        var runs = new StochasticRuns(
            TestModel.Open("state X = 0\n-> X : 1"), new(), new() { Runs = 1L << 40 }, [], default);
        Assert.Throws<OperationCanceledException>(() => runs.Summarise([], 2, _ => source.Cancel(), source.Token));
    }
}
