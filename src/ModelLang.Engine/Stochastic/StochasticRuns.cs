using System.Collections.Immutable;
using ModelLang.Compiler.Stochastic;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Stochastic;

namespace ModelLang.Engine.Stochastic;

/// <summary>
/// Stochastic runs of a model over one span. Making it compiles; using it needs no more symbolic work.
/// </summary>
internal sealed class StochasticRuns
{
    private readonly JumpModel model;
    private readonly JumpOptions options;
    private readonly Settings settings;
    private readonly TimeGrid grid;
    private readonly Quantity[] columns;
    private readonly bool hasInfected;

    /// <param name="workspace">The model.</param>
    /// <param name="request">The times.</param>
    /// <param name="options">The seed, the number of runs and the method.</param>
    /// <param name="columns">What to report; by default the states and the outputs.</param>
    /// <param name="cancellation">Stops the compilation.</param>
    public StochasticRuns(
        Workspace workspace, RunRequest request, JumpOptions options, IEnumerable<string> columns,
            CancellationToken cancellation)
    {
        workspace = workspace.Counted();
        this.columns = workspace.Names.Columns(columns);
        model = Compile(workspace, options, cancellation);
        grid = TimeGrid.Of(model.Model, workspace.Settings, request);
        (this.options, settings) = (options, request.Over(workspace.Settings));
        hasInfected = !workspace.Declared.Infected.IsEmpty;
    }

    /// <summary>The median, and the ends of the middle half and of the middle 95%.</summary>
    public static ImmutableArray<double> DefaultLevels => [0.025, 0.25, 0.5, 0.75, 0.975];

    /// <exception cref="Compiler.Diagnostics.ModelException">The model has no stochastic form.</exception>
    public static JumpModel Compile(Workspace workspace, JumpOptions options, CancellationToken cancellation)
    {
        if (options.Leap is not null && workspace.Declared.IsDiscrete)
        {
            throw new UsageException("leaping is for continuous time; a discrete step is exact and quick at any size");
        }

        var jumps = new JumpSource(workspace.Declared, cancellation);
        CompiledModel ordinary = workspace.Staged.Stays.IsEmpty
            ? workspace.Runner
            : workspace.Compile(workspace.Staged with { Stays = [] });
        return new JumpModel(ordinary, workspace.Compile(jumps.Source), jumps.Network);
    }

    /// <summary>Starts the first of the runs, to be read row by row.</summary>
    public RowReader First(CancellationToken cancellation = default)
    {
        var run = new JumpRun(model, options, null, cancellation);
        run.Load(settings);
        run.Start(0, 0);
        return new RowReader(run, grid, columns);
    }

    /// <summary>Makes all the runs and sums them up.</summary>
    /// <exception cref="SolverException">One of them fails.</exception>
    public EnsembleResult Summarise(
        IEnumerable<double> levels, int threads, Action<long>? progress = null,
            CancellationToken cancellation = default)
    {
        ImmutableArray<double> sorted = [.. levels.Distinct().Order()];
        if (!sorted.All(level => level is >= 0 and <= 1))
        {
            throw new UsageException("the level of a quantile lies between 0 and 1, as 0.975 does");
        }

        var ensemble = new Ensemble(grid, columns);
        ensemble.Run(model, settings, options, threads, progress, cancellation);
        return new EnsembleResult
        {
            Times = ensemble.Times,
            Levels = sorted,
            Columns =
                [.. columns.Select((column, i) => ColumnSummary.Of(column.Name, [.. ensemble.Column(i)], sorted))],
            Extinct = [.. ensemble.Extinct.Select(count => (double)count / options.Runs)],
            ExtinctMeans = hasInfected ? "no infected left" : "every compartment empty",
            Runs = options.Runs,
            Seed = options.Seed,
            Method = options.MethodFor(model),
            Remarks = [.. Remarks(ensemble)],
            Warnings = [.. Gaps(ensemble)],
        };
    }

    private IEnumerable<string> Remarks(Ensemble ensemble)
    {
        if (!hasInfected && model.Network.Living.Length > 1)
        {
            yield return "With no 'infected' statement, a run is extinct only when every compartment is empty.";
        }

        if (Enumerable.Range(0, columns.Length).SelectMany(ensemble.Column).Any(cell => !cell.IsExact))
        {
            yield return FormattableString.Invariant(
                $"Where a column took over {ensemble.Capacity} different values, its quantiles are approximate.");
        }
    }

    private IEnumerable<string> Gaps(Ensemble ensemble) => columns
        .SelectMany((column, i) => ensemble.Column(i).Zip(ensemble.Times).Where(cell => cell.First.HasGaps).Take(1)
            .Select(cell => (Column: column, Time: cell.Second)))
        .DistinctBy(gap => gap.Column.Variable.Name)
        .Select(gap => FormattableString.Invariant(
            $"'{gap.Column.Name}' is not finite in some runs at t = {gap.Time}, so it has no summary there"));
}
