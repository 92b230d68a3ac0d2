using ModelLang.Cli.Output;
using ModelLang.Tests;

namespace ModelLang.Cli.Tests;

public sealed class WatchTests
{
    [Fact]
    public void Each_save_of_the_model_or_of_an_import_runs_the_command_again()
    {
        using var folder = new ScratchFolder();
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        string model = folder.Write("m.model", "import \"rate.model\"\noutput y = k");
        var saves = new Queue<Action>(
        [
            () => folder.Write("rate.model", "parameter k = 7"),
            () => folder.Write("m.model", "import \"rate.model\"\noutput y = 2 * k"),
            stop.Cancel,
        ]);
        using var output = new MemoryStream();
        using var error = new Prompted(() => saves.Dequeue()());
        var terminal = new Terminal(output, () => error) { Cache = Tool.Cache, Cancellation = stop.Token };

        Assert.Equal(ExitStatus.Interrupted, CommandLine.Run(["run", model, "--times", "1", "--watch"], terminal));
        Assert.Contains("rate.model", error.ToString().Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal("t,y\n1,7\nt,y\n1,14\n", Terminal.Utf8.GetString(output.ToArray()));
    }

    private sealed class Prompted(Action onWaiting) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value!.StartsWith("Watching", StringComparison.Ordinal))
            {
                onWaiting();
            }
        }
    }
}
