using ModelLang.Runtime.Hosting;

namespace ModelLang.Engine.Running;

internal static class ModelRun
{
    /// <summary>Starts a run that reports the named columns, or by default the states and the outputs.</summary>
    public static RowReader Start(
        Workspace workspace, RunRequest request, IEnumerable<string> columns,
        CancellationToken cancellation = default) =>
        new(columns: workspace.Names.Columns(columns), model: workspace.Runner, settings: workspace.Settings,
            request: request, cancellation: cancellation);
}
