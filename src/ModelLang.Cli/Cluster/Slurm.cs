using System.ComponentModel;
using System.Diagnostics;

namespace ModelLang.Cli.Cluster;

/// <summary>Slurm, through its own commands.</summary>
internal sealed class Slurm : IScheduler
{
    public string Submit(string script, IReadOnlyList<int> tasks, IReadOnlyList<string> options)
    {
        // The script keeps its own log. Later options win, so the user's may replace these.
        (int status, string output, string error) = Call(
            "sbatch",
            ["--parsable", "--job-name=modellang", "--output=/dev/null", .. options, $"--array={Ranges(tasks)}",
                script]);
        string job = output.Trim().Split('\n')[^1].Split(';')[0];
        return status == 0 && job.Length > 0 && job.All(char.IsAsciiDigit)
            ? job
            : throw new IOException($"sbatch did not take the job: {error.Trim()}");
    }

    public bool IsActive(string job)
    {
        (int status, string output, string error) = Call("squeue", ["--noheader", "--format=%i", $"--jobs={job}"]);
        return status == 0 ? !string.IsNullOrWhiteSpace(output)
            : error.Contains("Invalid job id", StringComparison.Ordinal) ? false
            : throw new IOException($"squeue cannot tell how job {job} stands: {error.Trim()}; "
                + "run the same command later to collect its parts");
    }

    /// <summary>Increasing numbers as Slurm lists them: 1-3,7.</summary>
    public static string Ranges(IReadOnlyList<int> numbers) => string.Join(',', numbers.Index()
        .GroupBy(one => one.Item - one.Index, one => one.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private static (int Status, string Output, string Error) Call(string program, string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
        catch (Win32Exception)
        {
            throw new IOException($"there is no '{program}' on the PATH; run this on the cluster's login node, "
                + "or divide the work with --shard");
        }
    }
}
