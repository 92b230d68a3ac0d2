using System.Numerics;
using ModelLang.Engine.Equilibria;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Equilibria;

/// <summary>Models and assertions that the tests of long-term behaviour share.</summary>
internal static class Steady
{
    public const string LogisticMap = "parameter r = 3.2\nstate x = 0.2\nx(t+1) = r*x*(1 - x)";

    public const string Hutchinson = "parameter r = 1, tau = 1\nstate N = 10\nN' = r*N*(1 - N(t - tau)/100)";

    public const string Sirs = """
        parameter beta = 0.0003, gamma = 0.1, nu = 0.01
        state S = 990, I = 10, R = 0
        S -> I : beta*S*I
        I -> R : gamma*I
        R -> S : nu*R
        """;

    public const string FixedImmunity = """
        parameter beta = 0.3, gamma = 0.1, w = 20, mu = 0
        state S = 0.99, I = 0.01, R = 0
        S -> I : beta*S*I
        I -> R : gamma*I
        R -> S after fixed(w)
        R -> S : mu*R
        """;

    public static EquilibriaResult Find(string model, params (string, double)[] settings) =>
        EquilibriaQuestion.Answer(TestModel.Open(model, settings), new());

    public static EquilibriaResult Find(string model, EquilibriaRequest request, params (string, double)[] settings) =>
        EquilibriaQuestion.Answer(TestModel.Open(model, settings), request);

    /// <summary>Asserts the states of all the equilibria, in order. A state that is 0 must be exactly 0.</summary>
    public static void Are(this EquilibriaResult result, params double[][] expected)
    {
        Assert.Equal(expected.Length, result.Equilibria.Length);
        Assert.All(expected.Zip(result.Equilibria), pair =>
            Assert.All(pair.First.Zip(pair.Second.State), state => Close.To(state.First, state.Second, 1e-10)));
    }

    public static bool?[] Stabilities(this EquilibriaResult result) =>
        [.. result.Equilibria.Select(one => one.Verdict.IsStable)];

    public static void Near(Complex expected, Complex actual, double relative = 1e-10) =>
        Assert.True(
            (expected - actual).Magnitude <= relative * expected.Magnitude, $"Expected {expected}, got {actual}.");
}
