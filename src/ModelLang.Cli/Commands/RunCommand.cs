using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Cli.Stochastic;
using ModelLang.Cli.Sweeps;
using ModelLang.Engine;
using ModelLang.Engine.Running;
using ModelLang.Engine.Stochastic;
using ModelLang.Reporting.Figures;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Cli.Commands;

internal sealed class RunCommand : ModelCommand
{
    private readonly RunFlags flags;
    private readonly StochasticFlags chance;
    private readonly Option<string?> columns = FlagValues.Flag(
        "--columns", "A,B", "The states, lets or parameters to print. Default: the states and the outputs.");

    private readonly Option<bool> log = new("--log") { Description = "Give the plot a logarithmic axis." };
    private readonly Option<string?> quantiles = FlagValues.Flag(
        "--quantiles", "A,B", "The quantiles of many runs to print. Default: 0.025,0.25,0.5,0.75,0.975.");

    private readonly Option<string?> threads = FlagValues.Flag(
        "--threads", "N", "How many cores to use for many runs. Default: all. The result is the same.");

    public RunCommand(Terminal terminal)
        : base(terminal, "run", "Simulate a model and print its trajectory as CSV.")
    {
        flags = new RunFlags(this);
        Add(columns);
        AddPlot("the columns against time");
        Add(log);
        chance = new StochasticFlags(this);
        Add(quantiles);
        Add(threads);
    }

    protected override int Execute()
    {
        RunRequest request = flags.Read(Parsed);
        List<string> names = Parsed.GetValue(columns) is string list ? FlagValues.List(list, columns.Name) : [];
        if (Parsed.GetValue(log) && !WantsPlot)
        {
            throw new UsageException("--log changes the picture alone, so it needs --plot FILE");
        }

        JumpOptions? options = chance.Read(Parsed, request, quantiles, threads);
        if (options is { Runs: 1 } && Parsed.GetValue(quantiles) is not null)
        {
            throw new UsageException("--quantiles needs many runs, as in --runs 1000");
        }

        int cores = (int?)Parsed.Count(threads, most: SweepFlags.MostThreads) ?? Environment.ProcessorCount;
        names.RemoveAll(name => name == "t");
        Workspace workspace = Open();
        StochasticRuns? runs = options is null ? null : new(workspace, request, options, names, Terminal.Cancellation);
        if (options is { Runs: > 1 })
        {
            PrintSummary(workspace, runs!, options.Runs, cores);
        }
        else
        {
            RowReader? drawn = runs?.First(Terminal.Cancellation);
            RowReader run = drawn ?? ModelRun.Start(workspace, request, names, Terminal.Cancellation);
            try
            {
                Print(workspace, run);
            }
            catch (SolverException)
            {
                run.RunWarnings.ToList().ForEach(Terminal.Warn);
                throw;
            }
        }

        return ExitStatus.Done;
    }

    private void Print(Workspace workspace, RowReader run)
    {
        Trajectory? whole = WantsJson || WantsPlot ? run.Collect() : null;
        Write(stream =>
        {
            if (WantsJson)
            {
                Json.Write(stream, json => WriteJson(json, whole!));
                return;
            }

            // If the run fails, the rows so far show what led to it.
            using var csv = new CsvWriter(stream, run.Columns.Select(column => column.Name).Prepend("t"));
            foreach ((double time, double[] values) in whole?.Rows() ?? run.Rows())
            {
                csv.Row(time, values);
            }
        });
        foreach (string warning in run.Warnings)
        {
            Terminal.Warn(warning);
        }

        Draw(() => RunFigures.Of(workspace, whole!, Parsed.GetValue(log)));
    }

    private void PrintSummary(Workspace workspace, StochasticRuns runs, long count, int cores)
    {
        IEnumerable<double> levels = Parsed.GetValue(quantiles) is string list
            ? FlagValues.Numbers(list, quantiles.Name)
            : StochasticRuns.DefaultLevels;
        using var progress = new ProgressLine(Terminal, count, "runs");
        EnsembleResult result = runs.Summarise(levels, cores, progress.Show, Terminal.Cancellation);
        progress.Clear();
        Write(stream =>
        {
            if (WantsJson)
            {
                Json.Write(stream, json => EnsembleOutput.WriteJson(json, result));
            }
            else
            {
                EnsembleOutput.WriteCsv(stream, result);
            }
        });

        // CSV has no place for remarks.
        foreach (string remark in WantsJson ? [] : result.Remarks)
        {
            Terminal.Error.WriteLine($"note: {remark}");
        }

        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        Draw(() => StochasticFigures.Of(workspace, result, Parsed.GetValue(log)));
    }

    private static void WriteJson(Utf8JsonWriter json, Trajectory run)
    {
        json.Field("t", run.Times);
        json.WriteStartObject("values");
        foreach (string name in run.Names)
        {
            json.Field(name, run[name]);
        }

        json.WriteEndObject();
        json.WriteStartObject("solver");
        json.WriteString("method", run.Statistics.Method);
        json.WriteNumber("steps", run.Statistics.Steps);
        json.WriteNumber("rhs_calls", run.Statistics.RhsCalls);
        json.WriteEndObject();
    }
}
