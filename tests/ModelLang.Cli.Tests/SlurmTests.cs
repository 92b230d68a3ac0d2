using ModelLang.Cli.Cluster;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

/// <summary>The bookkeeping of a cluster sweep. The script .ci/slurm runs one on a real Slurm.</summary>
public sealed class SlurmTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string[] sweep;
    private readonly Cluster cluster;

    public SlurmTests()
    {
        sweep = ["sweep", folder.Write("b.model", Models.BlowUp), "--to", "1", "--vary", "a=0.1:1.1:9"];
        cluster = new Cluster(sweep);
    }

    private string Result => Path.Combine(folder.Root, "result");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(4, false)]
    [InlineData(4, true)]
    [InlineData(12, false)]
    public void Parts_merge_into_the_bytes_of_a_local_run(int parts, bool isJson)
    {
        string[] format = isJson ? ["--json"] : [];
        Submit(parts, format).AssertFails(0, "a = 1.1 failed");
        Assert.Equal(Tool.Run([.. sweep, .. format]).Out, File.ReadAllText(Result));
        Assert.False(Directory.Exists(Result + ".parts"));
    }

    [Fact]
    public void After_a_failure_only_the_missing_parts_are_computed()
    {
        cluster.Losing = [2, 3];
        Submit(4).AssertFails(1, "parts 2-3 of 4 did not finish");
        Assert.False(File.Exists(Result));

        cluster.Losing = [];
        Assert.Equal(0, Submit(4).Status);
        Assert.Equal([1, 2, 3, 4, 2, 3], cluster.Asked);
        Assert.Equal(Tool.Run(sweep).Out, File.ReadAllText(Result));
    }

    [Fact]
    public void Parts_of_another_sweep_are_refused()
    {
        cluster.Losing = [2];
        Submit(4);
        Submit(5).AssertFails(1, "another sweep");
        Submit(4, "--rtol", "1e-4").AssertFails(1, "another sweep");
        Submit(4, "--set", "x=2").AssertFails(1, "another sweep");
        folder.Write("b.model", Models.BlowUp + " + 1");
        Submit(4).AssertFails(1, "another sweep");
    }

    [Fact]
    public void A_part_with_other_rows_is_refused()
    {
        cluster.Losing = [2];
        Submit(4);
        File.Copy(Result + ".parts/part-1.csv", Result + ".parts/part-2.csv");
        Submit(4).AssertFails(1, "part-2.csv", "damaged");
        Assert.False(File.Exists(Result));
    }

    [Fact]
    public void A_users_text_is_one_word_in_the_script() => Assert.Contains(
        """'--measure=max(x'\'')'""",
        TaskScript.Of(new SlurmRequest(2, "o", ["--measure=max(x')"], null, null, []), "/a $b", "M.dll"),
        StringComparison.Ordinal);

    private Outcome Submit(int parts, params string[] flags)
    {
        cluster.Parts = parts;
        return Tool.Run(cluster, [.. sweep, "--slurm", $"{parts}", "--out", Result, .. flags]);
    }

    private sealed class Cluster(string[] sweep) : IScheduler
    {
        public int Parts { get; set; }

        public int[] Losing { get; set; } = [];

        public List<int> Asked { get; } = [];

        public string Submit(string script, IReadOnlyList<int> tasks, IReadOnlyList<string> options)
        {
            Asked.AddRange(tasks);
            foreach (int task in tasks.Except(Losing))
            {
                string part = Path.Combine(Path.GetDirectoryName(script)!, $"part-{task}");
                Outcome outcome = Tool.Run([.. sweep, "--shard", $"{task}/{Parts}", "--out", part + ".csv"]);
                File.WriteAllText(part + ".log", outcome.Error);
            }

            return "1";
        }

        public bool IsActive(string job) => false;
    }
}
