using System.Globalization;
using System.Text;
using System.Text.Json;
using ModelLang.Cli.Cluster;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;

namespace ModelLang.Cli.Tests;

/// <summary>What one call of the command line gave.</summary>
internal sealed record Outcome(int Status, string Out, string Error)
{
    public JsonElement Json
    {
        get
        {
            Assert.True(Status == 0, Error);
            return JsonSerializer.Deserialize<JsonElement>(Out);
        }
    }

    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The CSV rows under the header; an empty cell is NaN.</summary>
    public double[][] Rows => [.. Lines.Skip(1).Select(line => line.Split(',')
        .Select(cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    public void AssertFails(int status, params string[] fragments)
    {
        Assert.True(Status == status, $"Exit status {Status}: {Error}");
        Assert.All(fragments, fragment => Assert.Contains(fragment, Error, StringComparison.Ordinal));
        Assert.DoesNotContain("itself is at fault", Error, StringComparison.Ordinal);
    }
}

/// <summary>Runs the command line within the test process.</summary>
internal static class Tool
{
    // Tests share models, and an entry holds its whole source, so one kept from an earlier run is safe.
    public static CompileCache Cache { get; } = new(Path.Combine(AppContext.BaseDirectory, "model-cache"));

    public static Outcome Run(params string[] args) => Run(new Slurm(), args);

    public static Outcome Run(IScheduler scheduler, string[] args)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int status = CommandLine.Run(args, new Terminal(output, () => error) { Cache = Cache, Scheduler = scheduler });
        return new Outcome(status, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }
}
