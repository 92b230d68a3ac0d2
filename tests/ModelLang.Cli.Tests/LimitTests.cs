using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public class LimitTests
{
    private const string Wide = "index k = 1..30000\nstate E[k] = 1, I[k] = 0\n";

    private static readonly Dictionary<string, Func<string>> TooLarge = new()
    {
        ["500 levels"] = () => $"state x = 1\nx' = {new string('(', 501)}x{new string(')', 501)}",
        ["500 primes"] = () => $"state x = 1\nx{new string('\'', 100_000)} = 1",
        ["the limit is ten million"] = () => "state x[1..6000000] = 1, y[1..6000000] = 1\nx' = y\ny' = x",
        ["3 million words"] = () => string.Concat(Enumerable.Repeat("let a = 1+1+1+1 # b c\n", 310_000)),
        ["100 million elements"] = () =>
            "index k = 1..7000\nparameter A[k, k] = 1, B[k, k] = 1, C[k, k] = 1\n"
            + "output y = A[1, 1] + B[1, 1] + C[1, 1]",
        ["element by element"] = () => Wide + "E[i] -> I[i] after fixed(1) for i in k",
        ["and fewer stages"] = () => "state E[1..900] = 1\nE[i] -> after erlang(9000, 1) for i in 2..900\nE[1] -> : 1",
    };

    public static TheoryData<string> Phrases => [.. TooLarge.Keys];

    [Theory]
    [MemberData(nameof(Phrases))]
    public void Every_command_names_the_limit_that_a_model_passes(string phrase)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("large.model", TooLarge[phrase]());
        Assert.All(["check", "run", "derive", "r0"], command =>
            Tool.Run(command, path).AssertFails(1, "large.model(", phrase));
    }

    [Fact]
    public void Comments_and_long_names_do_not_count_as_words()
    {
        string text = $"let {new string('a', 4_000_000)} = 1 #{new string('+', 4_000_000)}";
        Assert.Null(Parser.Refusal(new SourceText("long.model", text)));
    }

    [Fact]
    public void A_reaction_between_long_chains_of_stages_is_refused()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "pairs.model",
                "state A = 1, B = 1\nA -> after erlang(9000, 1)\nB -> after erlang(9000, 1)\nA + B -> : A*B");
        Tool.Run("check", path).AssertFails(1, "300 thousand statements");
    }

    [Fact]
    public void A_run_with_too_many_rows_is_refused_before_it_starts()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("decay.model", "state x = 1\nx' = -x");
        Tool.Run("run", path, "--step", "1e-8").AssertFails(2, "rows");
        Tool.Run("run", path, "--step", "1e-6", "--json").AssertFails(2, "too many to hold");
    }
}
