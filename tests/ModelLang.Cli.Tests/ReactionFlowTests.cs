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

    [Fact]
    public void An_output_of_a_stochastic_run_reads_earlier_concentrations()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "m.model", "state A = 5\nhistory A = 7\nA -> : per_volume(10 * A, 10)\noutput before = A(t - 1)");
        double[][] rows = Tool.Run("run", path, "--stochastic", "--times", "0.5,1.5").Rows;
        Close.To(7, rows[0][2], 1e-12);
        Close.To(rows[0][1], rows[1][2], 1e-12);
    }
}
