using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>per_volume and reversible as a modeller writes them. The SBML tests cover what they mean.</summary>
public class ReactionFlowTests
{
    [Theory]
    [InlineData("A -> B : 2 * per_volume(A, v)", "ML2206", "whole rate")]
    [InlineData("A -> B : per_volume(A, v, v, v)", "ML2206", "each of this flow's 2 states")]
    [InlineData("A -> B : per_volume(A)", "error", "The form is per_volume")]
    [InlineData("state u[1..2] = 1; u -> A + B : reversible(A)", "ML2206", "no arrays")]
    [InlineData("A -> B : per_volume(A, v); B -> : B", "ML4805", "'B'")]
    [InlineData("A -> B : per_volume(A, 1 + t)", "ML4805", "fixed volume")]
    [InlineData("A -> B : per_volume(A, v / 0.3)", "ML4805", "whole number")]
    [InlineData("A -> B : per_volume(A, 0.3)", "'A * its volume'", "whole number")]
    public void A_wrong_form_is_refused(string flows, string code, string phrase)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("m.model", $"parameter v = 2;state A = 1, B = 0;{flows}".Replace(';', '\n'));
        Tool.Run("run", path, "--stochastic").AssertFails(1, code, phrase);
    }
}
