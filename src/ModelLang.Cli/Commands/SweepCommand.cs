using ModelLang.Cli.Cluster;
using ModelLang.Cli.Output;
using ModelLang.Cli.Stochastic;
using ModelLang.Cli.Sweeps;
using ModelLang.Engine;
using ModelLang.Engine.Stochastic;
using ModelLang.Engine.Sweeping;
using ModelLang.Reporting.Figures;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Cli.Commands;

internal sealed class SweepCommand : ModelCommand
{
    private const long MostPlotted = 4_000_000;

    private readonly SweepFlags flags;
    private readonly StochasticFlags chance;
    private readonly SlurmFlags slurm;

    public SweepCommand(Terminal terminal)
        : base(terminal, "sweep", "Run a model for many parameter values, and print one CSV row for each.")
    {
        flags = new SweepFlags(this);
        chance = new StochasticFlags(this);
        slurm = new SlurmFlags(this);
        AddPlot("each measure: a curve over one parameter, or a heat map over two");
    }

    protected override int Execute()
    {
        Workspace workspace = Open();
        SweepRequest request = flags.Read(Parsed, workspace.Names, ReadInput);
        JumpOptions? options = chance.Read(Parsed, request.Run);
        (long first, long count) = flags.Part(Parsed, request.Points);
        if (WantsPlot && count > MostPlotted)
        {
            throw new UsageException($"--plot draws at most {MostPlotted:N0} rows; use a coarser grid for the picture");
        }

        using SlurmSweep? cluster = slurm.Read(Parsed, flags, OutPath) is SlurmRequest asked
            ? new SlurmSweep(Terminal, asked, request.Points, workspace, model => Prepare(model, request, options))
            : null;
        cluster?.Compute();

        ISweep sweep = cluster?.Results ?? Prepare(workspace, request, options);
        var printer = new SweepPrinter(Terminal, sweep, request.Points.Names.Length) { Kept = WantsPlot ? [] : null };
        Write(stream => printer.Print(stream, first, count, WantsJson));
        cluster?.Finish();
        Draw(() => new SweepFigures(workspace, request.Points, sweep.Columns, printer.Kept!).Draw());
        return ExitStatus.Done;
    }

    private ISweep Prepare(Workspace workspace, SweepRequest request, JumpOptions? options) => options is null
        ? new ModelSweep(workspace, request)
        : new StochasticSweep(workspace, request, options, Terminal.Cancellation);
}
