using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;

namespace ModelLang.Engine.Running;

internal static class ModelRun
{
    /// <summary>Starts a run that reports the named columns, or by default the states and the outputs.</summary>
    public static RowReader Start(
        Workspace workspace, RunRequest request, IEnumerable<string> columns, CancellationToken cancellation = default)
    {
        // A misspelt name is reported before anything is compiled.
        Quantity[] shown = workspace.Names.Columns(columns);
        var grid = TimeGrid.Of(workspace.Runner, workspace.Settings, request);
        var run = new Simulation(workspace.Runner, request.Over(workspace.Settings), request.Solver, cancellation);
        return new RowReader(run, grid, shown);
    }
}
