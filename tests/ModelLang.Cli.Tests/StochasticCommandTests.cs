using System.Text.Json;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class StochasticCommandTests : IDisposable
{
    private const string Outbreak = """
        parameter beta = 0.5
        state S = 99, E = 0, I = 1, R = 0
        infected E, I
        let season = 1 + 0.3 * cos(t)
        S -> E : beta * season * S * I / 100
        E -> I after fixed(2)
        I -> R : 0.25 * I
        output share = R / 100
        simulate to 40 step 10
        """;

    private readonly ScratchFolder folder = new();
    private readonly string model;

    public StochasticCommandTests() => model = folder.Write("outbreak.model", Outbreak);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void One_run_is_a_trajectory_that_its_seed_decides()
    {
        Outcome run = Run();
        Assert.Equal("t,S,E,I,R,share", run.Lines[0]);
        Assert.All(run.Rows, row => Assert.Equal(100, row[1..5].Sum()));
        Assert.Equal(run, Run("--seed", "1"));
        Assert.NotEqual(
            Run("--seed", "9007199254740992", "--step", "1"), Run("--seed", "9007199254740993", "--step", "1"));
        Assert.Equal("direct", Run("--json").Json.GetProperty("solver").GetProperty("method").GetString());
    }

    [Theory]
    [InlineData, InlineData("--leap", "0.1", "--set", "S=5000", "--set", "beta=0.01")]
    public void Many_runs_are_the_same_on_any_number_of_threads(params string[] flags)
    {
        Outcome alone = Run([.. flags, "--runs", "2100", "--to", "10", "--threads", "1"]);
        Assert.Equal(0, alone.Status);
        Assert.Equal(alone, Run([.. flags, "--runs", "2100", "--to", "10", "--threads", "3"]));
    }

    [Fact]
    public void The_summary_has_the_same_numbers_as_CSV_and_JSON_and_a_picture()
    {
        string[] flags = ["--runs", "200", "--columns", "I", "--quantiles", "0.9,0.07"];
        Outcome table = Run([.. flags, "--plot", folder.PathOf("fan.svg")]);
        JsonElement json = Run([.. flags, "--json"]).Json;
        Assert.Equal("t,mean(I),sd(I),q7(I),q90(I),zero(I),extinct", table.Lines[0]);
        Assert.Equal(
            table.Rows[2][4], json.GetProperty("quantiles").GetProperty("I").GetProperty("0.9")[2].GetDouble());
        Assert.Equal(table.Rows[2][6], json.GetProperty("extinct")[2].GetDouble());
        Assert.Contains("7% to 90%", File.ReadAllText(folder.PathOf("fan.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void Without_infected_states_a_note_says_what_extinct_means()
    {
        folder.Write("outbreak.model", "state I = 1, R = 0\nI -> R : I");
        Outcome table = Run("--runs", "2");
        Assert.Equal(0, table.Rows[^1][^1]);
        Assert.Contains("every compartment is empty", table.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Shards_and_threads_give_the_rows_of_the_whole_sweep()
    {
        string[] sweep =
            ["sweep", model, "--stochastic", "--vary", "beta=0.1:0.9:5", "--runs", "300", "--measure",
                "max(I),extinct"];
        Outcome whole = Tool.Run([.. sweep, "--threads", "1"]);
        Assert.Equal("beta,mean(max(I)),sd(max(I)),extinct", whole.Lines[0]);
        Assert.Equal(whole.Rows,
            Enumerable.Range(1, 3).SelectMany(k => Tool.Run([.. sweep, "--shard", $"{k}/3", "--threads", "3"]).Rows));
    }

    [Fact]
    public void A_failed_run_empties_its_row_of_a_sweep_and_fails_a_summary()
    {
        Outcome sweep = Tool.Run(
            "sweep", model, "--stochastic", "--vary", "beta=-1,0", "--runs", "5", "--measure", "final(S)");
        Assert.Equal(["-1,,", "0,99,0"], sweep.Lines[1..]);
        Assert.Contains("negative rate", sweep.Error, StringComparison.Ordinal);
        Run("--runs", "5", "--set", "beta=-1").AssertFails(1, "in run 1", "'S -> E' on line 5");
    }

    [Fact]
    public void Flags_that_do_not_fit_are_refused()
    {
        Tool.Run("run", model, "--runs", "5").AssertFails(2, "--runs needs --stochastic");
        Run("--rtol", "1e-3").AssertFails(2, "--rtol");
        Run("--runs", "0").AssertFails(2, "--runs");
        Run("--seed", "1.5").AssertFails(2, "--seed");
        Run("--leap", "1").AssertFails(2, "--leap");
        Run("--runs", "2", "--quantiles", "95").AssertFails(2, "between 0 and 1");
        Run("--runs", "2", "--step", "1e-6").AssertFails(2, "fewer");
        Tool.Run("sweep", model, "--stochastic", "--vary", "beta=1", "--measure", "max(season)")
            .AssertFails(2, "between jumps");
    }

    private Outcome Run(params string[] flags) => Tool.Run(["run", model, "--stochastic", .. flags]);
}
