using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class SweepCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Decay => folder.Write("decay.model", Models.Decay);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_grid_runs_last_name_fastest_and_matches_the_closed_form()
    {
        Outcome sweep = Tool.Run(
            "sweep", Decay, "--vary", "k=0.1:0.3:3", "--vary", "x=1,5", "--measure", "final(x)", "--measure",
            "integral(x)");
        Assert.Equal("k,x,final(x),integral(x)", sweep.Lines[0]);
        Assert.Equal(
            [(0.1, 1), (0.1, 5), (0.2, 1), (0.2, 5), (0.3, 1), (0.3, 5)], sweep.Rows.Select(row => (row[0], row[1])));
        Assert.All(sweep.Rows, row => Close.To(row[1] * Math.Exp(-4 * row[0]), row[2], 1e-6));
        Assert.All(sweep.Rows, row => Close.To(row[1] * (1 - Math.Exp(-4 * row[0])) / row[0], row[3], 1e-6));
    }

    [Fact]
    public void Even_ratios_hit_the_powers_of_ten() =>
        Assert.Equal(
            [0.001, 0.01, 0.1, 1], Tool.Run("sweep", Decay, "--vary", "k=0.001:1:4:log").Rows.Select(row => row[0]));

    [Fact]
    public void Shards_and_threads_do_not_change_a_row()
    {
        string[] sweep = ["sweep", Decay, "--vary", "k=0.1:30:1001"];
        Assert.Equal(
            Tool.Run([.. sweep, "--threads", "1"]).Lines[1..],
            Enumerable.Range(1, 7)
                .SelectMany(k => Tool.Run([.. sweep, "--shard", $"{k}/7", "--threads", "3"]).Lines[1..]));
    }

    [Fact]
    public void A_failed_run_keeps_its_row()
    {
        string[] sweep = ["sweep", folder.Write("b.model", Models.BlowUp), "--to", "1", "--vary", "a=0.5,2,0.75"];
        Outcome csv = Tool.Run(sweep);
        csv.AssertFails(0, "warning: the run with a = 2 failed");
        Assert.Equal("2,", csv.Lines[2]);
        Close.To(4, csv.Rows[2][1], 1e-6);
        Assert.Equal("[2,null]", Tool.Run([.. sweep, "--json"]).Json.GetProperty("rows")[1].GetRawText());
    }

    [Fact]
    public void Samples_come_through_the_table_reader()
    {
        Outcome sweep = Tool.Run("sweep", Decay, "--samples", folder.Write("s.csv", "K;x\r\n0,25;2\r\n0,5;3\r\n"));
        Assert.Equal("k,x,final(x),final(half)", sweep.Lines[0]);
        Close.To(3 * Math.Exp(-2), sweep.Rows[1][2], 1e-6);
        Tool.Run("sweep", Decay, "--samples", folder.Write("t.csv", "k,y\n1,2\n")).AssertFails(1, "t.csv(1,2)", "'y'");
    }

    [Fact]
    public void R0_stands_where_it_is_asked_for()
    {
        Outcome sweep = Tool.Run(
            "sweep", folder.Write("sir.model", Models.Sir), "--vary", "beta=0.05:0.5:10", "--measure", "r0,max(S)");
        Assert.All(sweep.Rows, row => Close.To(row[0] / 0.1, row[1], 1e-9));
        Assert.All(sweep.Rows, row => Assert.Equal(990, row[2]));
    }

    [Fact]
    public void An_event_that_r0_leaves_out_is_named() => Tool
        .Run("sweep", folder.Write("sir.model", Models.Sir + "\nat 5 : S = 0"), "--vary", "beta=1", "--measure", "r0")
        .AssertFails(0, "warning:", "line 8");

    [Theory]
    [InlineData("--measure", "peak(x)", "not a measure")]
    [InlineData("--measure", "x", "did you mean 'final(x)'")]
    [InlineData("--vary", "k=3", "varied twice")]
    [InlineData("--vary", "x=1:2", "LOW:HIGH:COUNT")]
    [InlineData("--shard", "3/2", "from 1 to 2")]
    [InlineData("--slurm", "2", "needs --out")]
    public void Wrong_usage_exits_with_2(string flag, string value, string advice) =>
        Tool.Run("sweep", Decay, "--vary", "k=1,2", flag, value).AssertFails(2, advice);
}
