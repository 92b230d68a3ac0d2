using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Decay => folder.Write("decay.model", Models.Decay);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Prints_states_then_outputs_on_the_models_own_grid()
    {
        Outcome run = Tool.Run("run", Decay);
        Assert.Equal("t,x,half", run.Lines[0]);
        Assert.Equal([0, 1, 2, 3, 4], run.Rows.Select(row => row[0]));
        Assert.All(run.Rows, row => Close.To(Math.Exp(-0.5 * row[0]) / 2, row[2], 1e-6));
    }

    [Fact]
    public void Times_are_short_decimals_and_end_at_the_end() => Assert.Equal(
        ["0", "0.1", "0.2", "0.3", "0.35"],
        Tool.Run("run", Decay, "--to", "0.35", "--step", "0.1").Lines.Skip(1).Select(line => line.Split(',')[0]));

    [Fact]
    public void A_set_value_reaches_what_is_defined_by_it()
    {
        var values =
            Tool.Run("run", Decay, "--set", "k=1/4", "--set", "x=3", "--times", "2", "--columns", "x,twice", "--json")
            .Json.GetProperty("values");
        Close.To(3 * Math.Exp(-0.5), values.GetProperty("x")[0].GetDouble(), 1e-6);
        Assert.Equal(0.5, values.GetProperty("twice")[0].GetDouble());
    }

    [Theory]
    [InlineData("--set", "kk=1", "did you mean 'k'")]
    [InlineData("--set", "half=1", "computed by the model")]
    [InlineData("--set", "k=0,5", "needs a number")]
    [InlineData("--step", "0", "above 0")]
    [InlineData("--to", "-1", "goes forward")]
    [InlineData("--colums", "x", "did you mean '--columns'")]
    [InlineData("--plot", "picture.jpg", ".svg or .png")]
    public void Wrong_usage_exits_with_2(string flag, string value, string advice) =>
        Tool.Run("run", Decay, flag, value).AssertFails(2, advice);

    [Fact]
    public void A_failed_run_names_the_state_and_leaves_an_earlier_result_alone()
    {
        string result = folder.Write("result.csv", "earlier");
        Tool.Run("run", folder.Write("b.model", Models.BlowUp), "--out", result).AssertFails(1, "'x'", "t = ");
        Assert.Equal("earlier", File.ReadAllText(result));
        Assert.Empty(Directory.GetFiles(folder.Root, "*.partial"));
    }

    [Fact]
    public void A_cached_run_sees_each_change_to_an_import_a_table_or_a_constant()
    {
        string model = folder.Write(
            "m.model",
            """
            import "a.model"
            constant c = 1
            index k = 1..1
            parameter v[k] = table("v.csv")
            output y = a*c*v[1]
            """);
        double Twice(params string[] flags) =>
            Assert.Single(Enumerable.Range(0, 2).Select(_ => Tool.Run(["run", model, .. flags]).Rows[0][1]).Distinct());
        folder.Write("a.model", "parameter a = 2");
        folder.Write("v.csv", "3");
        Assert.Equal([6, 30, 6, 21], [Twice(), Twice("--set", "c=5"), Twice(), Twice("--set", "a=7")]);
        folder.Write("a.model", "parameter a = 4");
        Assert.Equal(12, Twice());
        folder.Write("v.csv", "5");
        Assert.Equal(20, Twice());
        File.Delete(folder.PathOf("v.csv"));
        Tool.Run("run", model).AssertFails(1, "m.model(4,", "v.csv");
    }

    [Fact]
    public void A_negative_stay_is_refused_also_after_a_sound_run()
    {
        string model = folder.Write("m.model", "parameter d = 2\nstate E = 1, I = 0\nE -> I after erlang(2, d)");
        Tool.Run("run", model).AssertFails(0);
        Tool.Run("run", model, "--set", "d=-2").AssertFails(1, "'E' on line 3 lasts -2");
        Tool.Run("sweep", model, "--vary", "d=1:-1:4").AssertFails(0, "lasts -1");
        Tool.Run("sweep", model, "--vary", "d=1,-3,2", "--vary", "E=1:2:3").AssertFails(0, "lasts -3");
    }

    [Fact]
    public void The_model_is_never_overwritten()
    {
        string model = Decay;
        Tool.Run("run", model, "--out", model).AssertFails(2, "overwrite");
        Assert.Equal(Models.Decay, File.ReadAllText(model));
    }

    [Fact]
    public void Check_reports_each_file_and_exits_with_1()
    {
        Outcome check = Tool.Run("check", Decay, folder.Write("bad.model", "state x = 1\nx' = -rate * x"), "--json");
        check.AssertFails(1, "bad.model(2,7): error ML2");
        Assert.Contains("\"line\":2,\"column\":7", check.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Explain_knows_the_code_that_check_gave()
    {
        string code =
            Tool.Run("check", folder.Write("bad.model", "state x = 1\nx' = 2x")).Error.Split("error ")[1][..6];
        Assert.StartsWith(code + ": ", Tool.Run("explain", code.ToLowerInvariant()).Out, StringComparison.Ordinal);
        Tool.Run("explain", "ML0000").AssertFails(2, "no diagnostic");
    }
}
