using System.CommandLine;
using System.Text.Json;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Running;
using ModelLang.Reporting.Figures;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Cli.Commands;

internal sealed class RunCommand : ModelCommand
{
    private readonly RunFlags flags;
    private readonly Option<string?> columns = FlagValues.Flag(
        "--columns", "A,B", "The states, lets or parameters to print. Default: the states and the outputs.");

    private readonly Option<bool> log = new("--log") { Description = "Give the plot a logarithmic axis." };

    public RunCommand(Terminal terminal)
        : base(terminal, "run", "Simulate a model and print its trajectory as CSV.")
    {
        flags = new RunFlags(this);
        Add(columns);
        AddPlot("the columns against time");
        Add(log);
    }

    protected override int Execute()
    {
        RunRequest request = flags.Read(Parsed);
        List<string> names = Parsed.GetValue(columns) is string list ? FlagValues.List(list, columns.Name) : [];
        if (Parsed.GetValue(log) && !WantsPlot)
        {
            throw new UsageException("--log changes the picture alone, so it needs --plot FILE");
        }

        Workspace workspace = Open();
        RowReader run = ModelRun.Start(workspace, request, [.. names.Where(name => name != "t")], Terminal.Cancellation);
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
        return ExitStatus.Done;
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
